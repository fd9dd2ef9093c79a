/** Hands a text file to the browser's or the desktop's own way of saving. */
export function saveFile(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  // The download reads it after this call has returned.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
