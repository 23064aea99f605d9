// The daemon makes catalogues.js from the files in internal/shared/language.

/** The texts of each language, by its code and then by their keys. */
export const catalogues: Record<string, Record<string, string | undefined> | undefined>;
