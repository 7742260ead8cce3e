/** Node's own `import()`. The build keeps this file out of the bundle, whose cached code can't make that call. */
export function nativeImport(specifier: string): Promise<unknown> {
  return import(specifier);
}
