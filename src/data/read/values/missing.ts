// What stands in a cell that has no value.

/** As programs write it. In a column of text, it is text. */
export const MISSING = /^(?:NA|N\/A|null)$/i;

/** As people and statistics offices write it. A dash may also be an accountant's zero. */
export const PLACEHOLDER =
  /^(?:\p{Sc}\s*)?(?:[-–—−－]{1,3}|\.{1,3}|…|n\.\s?[ad]\.?|k\.\s?A\.)(?:\s*\p{Sc})?$/iu;

/** The failure of a formula, in the commonest languages of spreadsheets. A column that is too narrow gives hashes. */
export const SPREADSHEET_ERROR = new RegExp(
  "^#(?:##+|ERROR!|N/[ABD]|NV|Н/Д|[¡¿]?(?:(?:DIV|DEEL|DZIEL|ДЕЛ)[./]*0|" +
    "VALUE|REF|NAME|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|UNKNOWN|" +
    "WERT|BEZUG|ZAHL|VALEUR|NOMBRE|NOM|NUL|VALORE?|RIF|NOME|NÚM|NULO|WAARDE|VERW|NAAM|GETAL|" +
    "ЗНАЧ|ССЫЛКА|ИМЯ|ЧИСЛО|ПУСТО)[!?])$",
);

export const isMissing = (text: string): boolean =>
  !text || MISSING.test(text) || PLACEHOLDER.test(text) || SPREADSHEET_ERROR.test(text);
