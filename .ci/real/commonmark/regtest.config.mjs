import { HtmlRenderer, Parser } from "commonmark";

const run = (markdown) => new HtmlRenderer().render(new Parser().parse(markdown));

export default { stages: { spec: { files: "spec.txt", format: "commonmark", run } } };
