// Stands in for string-width in the bundle. yargs uses that only to lay out the help, which is
// ASCII, and loading its Unicode tables would cost every run as much as starting Node does.

/**
 * @param {string} text
 * @returns {number}
 */
export default function stringWidth(text) {
  return text.length;
}
