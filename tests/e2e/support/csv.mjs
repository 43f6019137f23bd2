// Reading what the app and the command line write.

/**
 * The cells of each row below the heading. No cell may hold a comma.
 * @param {string} text
 */
export function csvRows(text) {
  const lines = text.trim().split(/\r?\n/).slice(1);
  return lines.map((line) => line.replaceAll('"', '').split(','));
}
