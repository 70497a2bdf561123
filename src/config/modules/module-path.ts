import { realpathSync } from "node:fs";
import { orUndefined } from "../../files/errors.js";

/**
 * Returns the path by which Node identifies a module, which is the path with its symbolic links
 * resolved. Our `realPath` helper is unsuitable, because on macOS and Windows it also corrects the
 * spelling to match the disk, such as `Util.js` to `util.js`. Node would load the two spellings as
 * separate modules.
 */
export function modulePath(path: string): string {
  return orUndefined(() => realpathSync(path)) ?? path;
}
