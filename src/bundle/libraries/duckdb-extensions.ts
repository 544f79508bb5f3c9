// DuckDB downloads an extension when a query first needs it. They are not on npm, so a build can only list them.

export const EXTENSIONS_URL = "https://extensions.duckdb.org/";

/** What in a query, or in the name of a file, makes DuckDB load each by itself. The classic library's older DuckDB loads none. */
const AUTOLOADED = {
  parquet: /\.parquet\b(?!\s*\()|\b(?:read_parquet|parquet_\w+)\s*\(|\bformat\s+\\?["']?parquet/i,
  json: /\b(?:read_(?:nd)?json\w*|json(?:_\w+)?|(?:to|from|row_to|array_to)_json)\s*\((?<!\.json\s*\()|::\s*json\b|\bas\s+json\b|->>|\b(?:from|join)\s+\\?["'][^"'\n]*\.(?:nd)?jsonl?\\?["']/i,
  icu: /\b(?:at\s+time\s+zone|set\s+timezone|timestamptz|with\s+time\s+zone|current_date|collate\s+(?!no|nfc)\w+)\b|(?<![\w.])(?:icu_\w+|today)\s*\(|[(,]\s*now\(\)/i,
  excel: /\bread_xlsx\s*\(|\b(?:from|join)\s+\\?["'][^"'\n]*\.xlsx\\?["']/i,
  fts: /\bcreate_fts_index\b/i,
  inet: /(?:::\s*|\bas\s+)inet\b/i,
  tpch: /\bcall\s+dbgen\b/i,
  tpcds: /\bcall\s+dsdgen\b/i,
  sqlite_scanner: /\bsqlite_(?:scan|attach)\s*\(|\btype\s+sqlite\b/i,
};

/** The extensions that some code, with the SQL in it, may make DuckDB download. */
export function extensionsIn(code: string): string[] {
  const named = code.matchAll(
    /(?:["'`;]|^)\s*(?:install|load)\s+\\?["']?(\w+)\\?["']?\s*(?:[;"'`]|from\b|$)/gim,
  );
  const automatic = Object.entries(AUTOLOADED).filter(([, pattern]) => pattern.test(code));
  return [
    ...new Set([...automatic.map(([name]) => name), ...Array.from(named, ([, name]) => name!.toLowerCase())]),
  ];
}
