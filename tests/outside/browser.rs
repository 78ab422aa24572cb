//! Drives Chromium through its DevTools protocol, on a pair of pipes.

use crate::support::Folder;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

pub struct Browser {
    process: Child,
    replies: BufReader<ChildStdout>,
    calls: u64,
    /// That of the one tab.
    session: Option<Value>,
}

impl Browser {
    /// Downloads go to the folder.
    pub fn open(folder: &Folder, page: &str) -> Browser {
        let command = "exec chromium --headless --disable-gpu --disable-quic --no-first-run \
            --disable-background-networking --disable-component-update --disable-sync \
            $(test $(id -u) = 0 && echo --no-sandbox) --user-data-dir=profile --window-size=1280,800 \
            --remote-debugging-pipe 3<&0 4>&1 </dev/null >/dev/null 2>&1";
        let mut process = Command::new("sh")
            .args(["-c", command])
            .current_dir(folder.path(""))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut browser = Browser {
            replies: BufReader::new(process.stdout.take().unwrap()),
            process,
            calls: 0,
            session: None,
        };
        browser.call(
            "Browser.setDownloadBehavior",
            json!({"behavior": "allow", "downloadPath": folder.path(""), "eventsEnabled": true}),
        );
        let tab = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attached = browser.call(
            "Target.attachToTarget",
            json!({"targetId": tab["targetId"], "flatten": true}),
        );
        browser.session = Some(attached["sessionId"].clone());
        browser.call("Page.enable", json!({}));
        browser.call("Runtime.enable", json!({}));
        browser.call(
            "Page.navigate",
            json!({"url": format!("file://{}", folder.path(page).display())}),
        );
        browser.until("location.protocol === 'file:' && document.readyState === 'complete'");
        browser
    }

    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.calls += 1;
        let mut message = json!({"id": self.calls, "method": method, "params": parameters});
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        write!(self.process.stdin.as_ref().unwrap(), "{message}\0").unwrap();
        loop {
            let mut bytes = Vec::new();
            self.replies.read_until(0, &mut bytes).unwrap();
            assert_eq!(bytes.pop(), Some(0), "the browser has ended");
            let mut reply: Value = serde_json::from_slice(&bytes).unwrap();
            assert_ne!(reply["method"], "Runtime.exceptionThrown", "{reply}");
            if reply["id"] == self.calls {
                return reply["result"].take();
            }
        }
    }

    pub fn value(&mut self, expression: &str) -> Value {
        let mut reply = self.call(
            "Runtime.evaluate",
            json!({"expression": expression, "returnByValue": true}),
        );
        assert!(reply["exceptionDetails"].is_null(), "{expression}: {reply}");
        reply["result"]["value"].take()
    }

    fn until(&mut self, condition: &str) {
        eventually(|| self.value(condition) == true);
    }

    /// A property of the first element that the selector finds.
    pub fn read(&mut self, selector: &str, property: &str) -> Value {
        self.value(&format!(
            "document.querySelector({}).{property}",
            json!(selector)
        ))
    }

    /// Presses the mouse on the middle of the element, and lets go so many pixels to the right.
    pub fn drag(&mut self, selector: &str, right: f64) {
        self.read(selector, "scrollIntoView({block: 'nearest'})");
        let area = self.read(selector, "getBoundingClientRect().toJSON()");
        let middle = |start: &str, length: &str| {
            area[start].as_f64().unwrap() + area[length].as_f64().unwrap() / 2.0
        };
        let (x, y) = (middle("x", "width"), middle("y", "height"));
        for (kind, x) in [
            ("mousePressed", x),
            ("mouseMoved", x + right),
            ("mouseReleased", x + right),
        ] {
            self.call(
                "Input.dispatchMouseEvent",
                json!({"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1}),
            );
        }
    }

    /// Turns the wheel towards zooming in, with the pointer at this place.
    pub fn wheel(&mut self, x: f64, y: f64) {
        self.call(
            "Input.dispatchMouseEvent",
            json!({"type": "mouseWheel", "x": x, "y": y, "deltaX": 0, "deltaY": -240}),
        );
    }

    pub fn text(&mut self, selector: &str) -> String {
        self.read(selector, "textContent")
            .as_str()
            .unwrap()
            .to_owned()
    }

    pub fn click(&mut self, selector: &str) {
        self.drag(selector, 0.0);
    }
}

/// Waits for the browser, which works on its own time.
pub fn eventually(mut condition: impl FnMut() -> bool) {
    let holds_soon = |_| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        condition()
    };
    assert!((0..3000).any(holds_soon));
}

impl Drop for Browser {
    fn drop(&mut self) {
        // It ends with all its processes once its pipe is closed.
        drop(self.process.stdin.take());
        _ = self.process.wait();
    }
}
