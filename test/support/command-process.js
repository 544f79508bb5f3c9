// The other end of commands.js.

import { run } from "../../dist/esm/cli/program.js";

const written = { stdout: [], stderr: [] };
for (const [name, chunks] of Object.entries(written)) {
  process[name].write = (chunk, ...rest) => {
    chunks.push(Buffer.from(chunk));
    rest.find((each) => typeof each === "function")?.();
    return true;
  };
}
process.on("uncaughtException", (error) => {
  delete process.stderr.write;
  console.error(error);
  process.exit(1);
});

process.on("message", async ({ args, cwd, env }) => {
  process.chdir(cwd);
  for (const key of Object.keys(process.env)) delete process.env[key];
  for (const [key, value] of Object.entries(env)) if (value !== undefined) process.env[key] = value;
  const code = await run(args);
  const [out, err] = Object.values(written).map((chunks) => Buffer.concat(chunks.splice(0)));
  process.send({ code, out, err });
});
