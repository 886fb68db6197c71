export const LANGUAGES = ['en', 'es'] as const;
export type Language = (typeof LANGUAGES)[number];

/** The same words in every language. */
export type Translated = Readonly<Record<Language, string>>;

/** Text from a user's file: one wording for all languages, or one for each. */
export type Text = string | Translated;

export const textIn = (text: Text, language: Language): string => (typeof text === 'string' ? text : text[language]);
