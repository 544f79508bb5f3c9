/** The format that Observable exported in 2018 and 2019. */
export interface Version1Notebook {
  id: string;
  modules: readonly { id: string; variables: readonly Version1Variable[] }[];
}

interface Version1Variable {
  name?: string;
  inputs?: readonly string[];
  value?: unknown;
  /** For an import: the id of the module that it comes from, and its name there. */
  from?: string;
  remote?: string;
}
