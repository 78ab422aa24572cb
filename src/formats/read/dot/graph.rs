//! The nodes and edges of a file in DOT, with the attributes that matter to a machine.

use crate::formats::read::faults::{Parsed, Span, fault, nested_past};
use crate::formats::read::scanning::{CURLY_QUOTES, Tokens, leading};
use crate::model::limits::{DOCUMENT_NESTING, TRANSITIONS};
use boundsynth_data::budget;
use boundsynth_data::graph::Numbering;

#[derive(Clone, Default)]
pub struct Attributes {
    /// With its lines, and without its escapes.
    pub label: Option<(String, Span)>,
    pub shape: String,
    pub style: String,
}

pub struct Node {
    pub attributes: Attributes,
    /// Where it is first mentioned.
    pub span: Span,
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub attributes: Attributes,
    pub span: Span,
}

#[derive(Default)]
pub struct Graph {
    pub identifiers: Numbering<String>,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

/// The place after the white space and comments at `at`. Those of DOT do not nest.
fn skip_blank(text: &str, mut at: usize) -> Parsed<usize> {
    loop {
        at = text.len() - text[at..].trim_start().len();
        let rest = &text[at..];
        at += match rest.get(..2).unwrap_or(rest) {
            "/*" => {
                4 + rest[2..]
                    .find("*/")
                    .map_or_else(|| fault(at..at + 2, "this comment is never closed"), Ok)?
            }
            start if start == "//" || rest.starts_with('#') => {
                rest.find('\n').unwrap_or(rest.len())
            }
            _ => return Ok(at),
        };
    }
}

pub fn is_dot(text: &str) -> bool {
    let start = &text[skip_blank(text, 0).unwrap_or(0)..];
    let word = leading(start, char::is_alphanumeric);
    ["digraph", "strict", "graph"].contains(&word.to_lowercase().as_str())
        && !start[word.len()..].trim_start().starts_with('=')
}

/// What nodes and edges have unless they say otherwise.
#[derive(Clone, Default)]
struct Defaults {
    node: Attributes,
    edge: Attributes,
}

struct Parser<'a> {
    text: &'a str,
    /// That of the next token, and where the last one has ended.
    span: Span,
    end: usize,
    graph: Graph,
}

fn is_word_part(mark: char) -> bool {
    mark.is_ascii_alphanumeric()
        || "_.".contains(mark)
        || !mark.is_ascii() && !mark.is_whitespace() && !is_quote(mark)
}

fn is_quote(mark: char) -> bool {
    mark == '"' || CURLY_QUOTES.contains(&mark)
}

/// The length of the token that starts the text, unless it is never closed.
fn token_length(text: &str) -> Option<usize> {
    let mut marks = text.char_indices();
    let (mut depth, mut is_escaped) = (1, false);
    let (at, last) = match marks.next() {
        None => return Some(0),
        Some((_, opening)) if is_quote(opening) => marks.find(|&(_, mark)| {
            let closes = !is_escaped && (mark == '"' || opening != '"' && is_quote(mark));
            is_escaped = mark == '\\' && !is_escaped;
            closes
        })?,
        Some((_, '<')) => marks.find(|&(_, mark)| {
            depth += i32::from(mark == '<') - i32::from(mark == '>');
            depth == 0
        })?,
        Some((_, '-')) if text[1..].starts_with(['>', '-']) => return Some(2),
        Some((_, first)) if first == '-' || is_word_part(first) => {
            return Some(first.len_utf8() + leading(marks.as_str(), is_word_part).len());
        }
        Some(single) => single,
    };
    Some(at + last.len_utf8())
}

impl Tokens for Parser<'_> {
    fn peek(&self) -> (&str, Span) {
        (&self.text[self.span.clone()], self.span.clone())
    }

    fn eat(&mut self, symbol: &str) -> Parsed<bool> {
        let is_next = self.peek().0.eq_ignore_ascii_case(symbol);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }
}

/// The text of an attribute or a name as the file spells it.
#[derive(Clone)]
enum Value {
    Plain(String),
    Markup(String),
}

impl Value {
    fn name(self) -> String {
        let (Value::Plain(text) | Value::Markup(text)) = self;
        text
    }

    /// As Graphviz shows it.
    fn shown(self) -> String {
        let mut shown = String::new();
        match self {
            Value::Plain(text) => {
                let mut marks = text.chars();
                while let Some(mark) = marks.next() {
                    match (mark == '\\').then(|| marks.next()).flatten() {
                        Some('n' | 'l' | 'r') => shown.push('\n'),
                        Some('N') => shown += "\\N",
                        escaped => shown.push(escaped.unwrap_or(mark)),
                    }
                }
            }
            Value::Markup(text) => {
                for piece in format!(">{text}").split('<') {
                    let (tag, content) = piece.split_once('>').unwrap_or(("", piece));
                    let ends_line = ["br", "/tr"]
                        .iter()
                        .any(|name| tag.to_lowercase().starts_with(name));
                    shown.extend([
                        if ends_line { "\n" } else { "" },
                        &content.replace('\n', " "),
                    ]);
                }
            }
        }
        let entities = [
            ("&lt;", "<"),
            ("&gt;", ">"),
            ("&quot;", "\""),
            ("&amp;", "&"),
        ];
        entities
            .iter()
            .fold(shown, |text, (entity, mark)| text.replace(entity, mark))
    }
}

impl Parser<'_> {
    fn advance(&mut self) -> Parsed<()> {
        budget::checkpoint();
        self.end = self.span.end;
        let at = skip_blank(self.text, self.end)?;
        let length = token_length(&self.text[at..])
            .map_or_else(|| fault(at..at + 1, "this is never closed"), Ok)?;
        self.span = at..at + length;
        Ok(())
    }

    /// Strings may be joined with `+`.
    fn value(&mut self) -> Parsed<Value> {
        let mut joined = String::new();
        loop {
            let token = self.peek().0;
            let mut marks = token.chars();
            let (first, _) = (marks.next(), marks.next_back());
            let value = match first {
                Some('<') => Value::Markup(marks.as_str().into()),
                Some(first) if is_quote(first) => {
                    Value::Plain(joined + &marks.as_str().replace("\\\n", ""))
                }
                Some(first)
                    if is_word_part(first) || first == '-' && !["->", "--"].contains(&token) =>
                {
                    Value::Plain(token.into())
                }
                _ => return self.expected("a name"),
            };
            self.advance()?;
            if !self.eat("+")? {
                return Ok(value);
            }
            joined = value.name();
        }
    }

    fn attributes(&mut self, attributes: &mut Attributes) -> Parsed<()> {
        while self.eat("[")? {
            while !self.eat("]")? {
                let key = self.value()?.name();
                self.expect("=")?;
                let start = self.span.start;
                let value = self.value()?;
                match key.as_str() {
                    "label" => attributes.label = Some((value.shown(), start..self.end)),
                    "xlabel" if attributes.label.is_none() => {
                        attributes.label = Some((value.shown(), start..self.end));
                    }
                    "shape" => attributes.shape = value.name().to_lowercase(),
                    "style" => attributes.style = value.name().to_lowercase(),
                    _ => {}
                }
                _ = self.eat(",")? || self.eat(";")?;
            }
        }
        Ok(())
    }

    /// The statements in braces, and the nodes that they mention.
    fn block(&mut self, mut defaults: Defaults, depth: usize) -> Parsed<Vec<usize>> {
        if depth > DOCUMENT_NESTING {
            return nested_past(self.span.clone(), DOCUMENT_NESTING);
        }
        self.expect("{")?;
        let mut mentioned = Numbering::default();
        while !self.eat("}")? {
            if self.eat("node")? {
                self.attributes(&mut defaults.node)?;
            } else if self.eat("edge")? {
                self.attributes(&mut defaults.edge)?;
            } else if self.eat("graph")? {
                self.attributes(&mut Attributes::default())?;
            } else if !self.eat(";")? {
                mentioned.extend(self.nodes_or_edges(&defaults, depth)?);
            }
        }
        Ok(mentioned.into_items())
    }

    /// A subgraph, or nodes with commas between them. There are none if it turns out to be an
    /// attribute of the graph.
    fn operand(&mut self, defaults: &Defaults, depth: usize) -> Parsed<Vec<usize>> {
        if self.eat("subgraph")? && self.peek().0 != "{" {
            self.value()?;
        }
        if self.peek().0 == "{" {
            return self.block(defaults.clone(), depth + 1);
        }
        let mut nodes = Vec::new();
        while nodes.is_empty() || self.eat(",")? {
            let (span, identifier) = (self.span.clone(), self.value()?.name());
            if self.eat("=")? {
                return self.value().map(|_| nodes);
            }
            // Ports only say where an arrow meets the node.
            while self.eat(":")? {
                self.value()?;
            }
            let node = self.graph.identifiers.number(identifier);
            if node == self.graph.nodes.len() {
                self.graph.nodes.push(Node {
                    attributes: defaults.node.clone(),
                    span,
                });
            }
            nodes.push(node);
        }
        Ok(nodes)
    }

    fn nodes_or_edges(&mut self, defaults: &Defaults, depth: usize) -> Parsed<Vec<usize>> {
        let start = self.span.start;
        let mut operands = vec![self.operand(defaults, depth)?];
        while self.eat("->")? {
            operands.push(self.operand(defaults, depth)?);
        }
        if let [nodes] = &operands[..] {
            let mut own = Attributes::default();
            self.attributes(&mut own)?;
            for &node in nodes {
                self.graph.nodes[node].attributes.take_over(&own);
            }
            return Ok(operands.concat());
        }
        let mut attributes = defaults.edge.clone();
        self.attributes(&mut attributes)?;
        for pair in operands.windows(2) {
            if self.graph.edges.len() + pair[0].len() * pair[1].len() > TRANSITIONS {
                return fault(
                    start..self.end,
                    format!("the graph passes the limit of {TRANSITIONS} edges"),
                );
            }
            for (&from, &to) in boundsynth_data::graph::pairs(&pair[0], &pair[1]) {
                budget::checkpoint();
                self.graph.edges.push(Edge {
                    from,
                    to,
                    attributes: attributes.clone(),
                    span: start..self.end,
                });
            }
        }
        Ok(operands.concat())
    }
}

impl Attributes {
    fn take_over(&mut self, later: &Attributes) {
        self.label = later.label.clone().or(self.label.take());
        for (own, given) in [
            (&mut self.shape, &later.shape),
            (&mut self.style, &later.style),
        ] {
            if !given.is_empty() {
                own.clone_from(given);
            }
        }
    }
}

pub fn parse(text: &str) -> Parsed<Graph> {
    let mut parser = Parser {
        text,
        span: 0..0,
        end: 0,
        graph: Graph::default(),
    };
    parser.advance()?;
    parser.eat("strict")?;
    parser.expect("digraph")?;
    if parser.peek().0 != "{" {
        parser.value()?;
    }
    parser.block(Defaults::default(), 0)?;
    parser.eat(";")?;
    match parser.peek().0 {
        "" => Ok(parser.graph),
        _ => parser.expected("the end of the file after one graph"),
    }
}
