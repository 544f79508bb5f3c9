// Notebook Kit's `sql`: queries as values, which can be parts of others. Loaded on first use.

interface Client {
  dialect?: string | undefined;
  sql(strings: readonly string[], ...params: unknown[]): Promise<unknown>;
}

class SqlFragment {
  readonly strings: readonly string[];
  readonly params: unknown[];
  /** The database that `query` uses unless it is given another. */
  declare readonly database: Client | undefined;

  constructor(strings: readonly string[], params: unknown[]) {
    [this.strings, this.params] = [strings, params];
  }

  /** With every fragment, view and variant among its parameters written into its text. */
  flat(dialect?: string): SqlFragment {
    const [strings, params] = [[""], [] as unknown[]];
    const write = (part: unknown): void => {
      if (part instanceof SqlVariant) return write(part.toDialect(dialect));
      if (!(part instanceof SqlFragment)) return void (params.push(part), strings.push(""));
      const isSubquery = part instanceof SqlView && part !== this;
      // On a line of its own, since a view may end in a comment.
      const texts = isSubquery ? enclosed(part.strings) : part.strings;
      texts.forEach((text, i) => {
        strings[strings.length - 1] += text;
        if (i < part.params.length) write(part.params[i]);
      });
    };
    write(this);
    return new SqlFragment(strings, params);
  }

  bind(database: Client): this {
    const Kind = this.constructor as new (strings: readonly string[], params: unknown[]) => this;
    return Object.defineProperty(new Kind(this.strings, this.params), "database", { value: database });
  }

  async query(database = this.database): Promise<unknown> {
    if (!database) throw new TypeError("The query has no database. Give one, as in query(db).");
    const { strings, params } = this.flat(database.dialect);
    return database.sql(strings, ...params);
  }

  toString(): string {
    return this.flat().strings.join("?");
  }
}

function enclosed(strings: readonly string[]): string[] {
  const texts = [...strings];
  texts[texts.length - 1] = `${texts.at(-1)!.replace(/;\s*$/, "")}\n)`;
  texts[0] = `(${texts[0]}`;
  return texts;
}

/** A query that stands wherever a table can. */
class SqlView extends SqlFragment {}

/** A part that differs from one dialect to the next. */
class SqlVariant {
  readonly variants: Record<string, unknown>;

  constructor(variants: Record<string, unknown>) {
    this.variants = variants;
  }

  toDialect(dialect = "default"): unknown {
    const key = [dialect, "default"].find((each) => each in this.variants);
    if (!key) throw new TypeError(`The query has no variant for the dialect "${dialect}".`);
    return this.variants[key];
  }

  toString(): string {
    return String(this.toDialect());
  }
}

const quoted = (text: string, mark: string): SqlFragment =>
  new SqlFragment([mark + text.replaceAll(mark, mark + mark) + mark], []);

export const sql = Object.assign(
  (strings: readonly string[], ...params: unknown[]) => new SqlFragment(strings, params),
  {
    view: (strings: readonly string[], ...params: unknown[]) => new SqlView(strings, params),
    variant: (variants: Record<string, unknown>) => new SqlVariant(variants),
    ident: (name: string) =>
      new SqlVariant({
        default: quoted(name, '"'),
        bigquery: quoted(name, "`"),
        databricks: quoted(name, "`"),
      }),
    text: (value: string) => quoted(value, "'"),
    Fragment: SqlFragment,
    View: SqlView,
    Variant: SqlVariant,
  },
);

/** A client whose queries may have fragments and views among their parameters. */
export function takingFragments(given: object): Client {
  const client = given as Client;
  const isPart = (param: unknown): boolean => param instanceof SqlFragment || param instanceof SqlVariant;
  return {
    dialect: client.dialect,
    sql: (strings, ...params) =>
      params.some(isPart) ? sql(strings, ...params).query(client) : client.sql(strings, ...params),
  };
}
