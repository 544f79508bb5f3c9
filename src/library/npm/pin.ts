/** A package at one version. */
export interface Pin {
  /** The specifier of a file in it; by default its main script. */
  resolve(path?: string): string;
}

export function pin(specifier: string, main = "+esm"): Pin {
  return { resolve: (path = main) => `${specifier}/${path}` };
}

/** Observable serves its sample data from a host of its own, and on npm, which can be redirected. */
export const samplePath = (name: string): string =>
  `@observablehq/sample-datasets@1.0.1/${name}.${name === "miserables" ? "json" : "csv"}`;
