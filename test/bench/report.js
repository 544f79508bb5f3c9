export const ROUNDS = Number(process.env.ROUNDS ?? 9);

/** Takes the measurements in turns, so that a busy moment hits all, and gives each one's medians. */
export const compare = (...measures) => compareIn(ROUNDS, ...measures);

export async function compareIn(rounds, ...measures) {
  const samples = measures.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, measure] of measures.entries()) samples[i].push(await measure());
  }
  const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
  return samples.map((rows) =>
    Object.fromEntries(Object.keys(rows[0]).map((key) => [key, median(rows.map((row) => row[key]))])),
  );
}

export function report(title, value, base, unit, limit) {
  const ratio = value / base;
  if (!(ratio <= limit)) process.exitCode = 1;
  const figures = `${value.toFixed(1)} / ${base.toFixed(1)} ${unit}`;
  console.log(
    `${title.padEnd(44)}${figures.padEnd(26)}${ratio.toFixed(2).padStart(6)}×  ${ratio <= limit ? "within" : "OVER"} ${limit}×`,
  );
}
