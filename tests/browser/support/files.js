// Giving files to the page.
import { fileURLToPath } from "node:url";

export const fixture = (name) => fileURLToPath(new URL(`../../reading/fixtures/${name}`, import.meta.url));
export const hardFile = (name) => fixture(`../hard-files/${name}`);
export const textFile = (name, content) => ({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
export const choose = (page, label, files) => page.getByLabel(label, { exact: true }).setInputFiles(files);
