/** The last releases of what notebooks most often ask for by a range. */
const LAST = ["d3@7.9.0", "d3@6.7.0", "d3@5.16.0", "d3-array@2.12.1", "topojson-client@3.1.0"];

/** The file that `d3@6` will almost surely turn out to be, once its manifest has come. */
export function likelyScript(specifier: string): string | undefined {
  const release = LAST.find((each) => each.startsWith(`${specifier}.`));
  return release && `${release}/dist/${release.split("@")[0]}.min.js`;
}
