// What the editor asks of the server. Each request carries the file.

const MOST_PICTURES = 12; // that are kept, for stepping back

export class Server {
  #pictures = new Map();

  constructor(form) {
    this.fields = form.elements;
  }

  async #post(path, query, more = {}) {
    const body = new FormData();
    for (const name of ["name", "data", "token"]) body.set(name, this.fields[name]?.value ?? "");
    for (const [name, value] of Object.entries(more)) body.set(name, value);
    const response = await fetch(`${path}?${new URLSearchParams(query)}`, { method: "POST", body });
    if (!response.ok) throw new Error(`${path} gave status ${response.status}`);
    return response;
  }

  // Return an image of a chart's whole page. The smaller the chart, the finer it is.
  picture({ page, turn, box: [left, top, right, bottom] }) {
    const query = { page, turn, size: Math.round(Math.max(right - left, bottom - top)) };
    const key = JSON.stringify(query);
    const picture = this.#pictures.get(key) ?? this.#fetchPicture(query);
    this.#pictures.delete(key);
    this.#pictures.set(key, picture);
    picture.catch(() => this.#pictures.delete(key));
    if (this.#pictures.size > MOST_PICTURES) this.#pictures.delete(this.#pictures.keys().next().value);
    return picture;
  }

  async #fetchPicture(query) {
    const response = await this.#post("/import/picture", query);
    const image = new Image();
    image.src = await dataAddress(await response.blob());
    await image.decode();
    return image;
  }

  // Return the points of the line that passes a place, or none.
  async lineAt(tracing, [x, y]) {
    const response = await this.#post("/import/trace", { chart: 0, x, y }, { tracings: JSON.stringify([tracing]) });
    return response.json();
  }
}

// The page's content security policy allows pictures from data: addresses, and not from blob: ones.
function dataAddress(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}
