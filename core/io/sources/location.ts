export function isRemote(location: string): boolean {
  return /^(?!file:)[a-z][a-z0-9+.-]+:\/\//i.test(location);
}

export function isXRootD(location: string): boolean {
  return /^x?roots?:\/\//.test(location);
}

/** A location that is safe to show or store: a URL loses its user, its password and the values of its query. */
export function withoutCredentials(location: string): string {
  if (!isRemote(location)) return location;
  // An unescaped "/", "?" or "#" in a password spoils the URL, and is still a secret.
  const user = URL.canParse(location) ? /(?<=^[^/]*\/\/)[^/?#]*@/ : /(?<=^[^/]*\/\/).*@/s;
  const [address, ...query] = location.replace(user, '').split('?');
  if (query.length === 0) return address;
  const masked = query
    .join('?')
    .split('&')
    .map((field) => (field.includes('=') ? `${field.split('=')[0]}=***` : '***'));
  return `${address}?${masked.join('&')}`;
}
