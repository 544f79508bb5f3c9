/** Prettier is loaded only for this, and leaves the text of templates as it is. */
export async function format(code: string): Promise<string> {
  const [prettier, ...plugins] = await Promise.all([
    import("prettier/standalone"),
    import("prettier/plugins/acorn"),
    import("prettier/plugins/estree"),
  ]);
  return prettier.format(code, {
    parser: "acorn",
    plugins,
    printWidth: 100,
    embeddedLanguageFormatting: "off",
  });
}
