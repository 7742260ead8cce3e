/** Text as one word of a POSIX shell, in which nothing is expanded. */
export function shellWord(text: string): string {
  return /^(\w+=)?[\w./:@+,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
