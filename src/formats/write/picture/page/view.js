// One picture at a time, which can be moved and zoomed.
class View {
  constructor(viewport) {
    this.viewport = viewport;
    byId("zoom-in").onclick = () => this.zoom(1.3);
    byId("zoom-out").onclick = () => this.zoom(1 / 1.3);
    byId("zoom-fit").onclick = () => this.fit();
    // A listener that is not passive keeps the browser from zooming or scrolling the page itself.
    viewport.addEventListener("wheel", (event) => {
      event.preventDefault();
      const corner = viewport.getBoundingClientRect();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.zoom(1.0015 ** -Math.max(-300, Math.min(300, pixels)), event.clientX - corner.left, event.clientY - corner.top);
    }, { passive: false });
    let grip = null;
    viewport.onpointerdown = (event) => {
      viewport.setPointerCapture(event.pointerId);
      grip = event;
    };
    viewport.onpointermove = (event) => {
      if (!grip) return;
      this.move(event.clientX - grip.clientX, event.clientY - grip.clientY);
      grip = event;
    };
    viewport.onpointerup = viewport.onpointercancel = () => { grip = null; };
    viewport.onkeydown = (event) => {
      const way = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] }[event.key];
      if (way) this.move(...way);
    };
  }

  show(picture) {
    if (picture === this.picture) return;
    this.picture = picture;
    this.viewport.replaceChildren(picture);
    this.fit();
    // A picture that would be too small to read is shown from its initial state.
    if (this.scale < 0.7) {
      this.zoom(0.7 / this.scale);
      this.follow(picture.querySelector(".node.active, .node.initial"));
    }
  }

  move(right, down) {
    [this.x, this.y] = [this.x + right, this.y + down];
    this.picture.style.transform = `translate(${this.x}px, ${this.y}px) scale(${this.scale})`;
  }

  zoom(factor, aroundX = this.viewport.clientWidth / 2, aroundY = this.viewport.clientHeight / 2) {
    this.scale *= factor;
    this.move((this.x - aroundX) * (factor - 1), (this.y - aroundY) * (factor - 1));
  }

  fit() {
    const { clientWidth, clientHeight } = this.viewport;
    const [width, height] = [this.picture.width.baseVal.value, this.picture.height.baseVal.value];
    this.scale = Math.min(1.5, clientWidth / width, clientHeight / height);
    [this.x, this.y] = [0, 0];
    this.move((clientWidth - this.scale * width) / 2, (clientHeight - this.scale * height) / 2);
  }

  // Brings the element to the middle, unless all of it is in sight.
  follow(element) {
    if (!element) return;
    const [own, all] = [element, this.viewport].map((part) => part.getBoundingClientRect());
    if (own.left >= all.left && own.right <= all.right && own.top >= all.top && own.bottom <= all.bottom) return;
    this.move((all.left + all.right - own.left - own.right) / 2, (all.top + all.bottom - own.top - own.bottom) / 2);
  }
}

