import { Option } from 'commander';

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const benchOption = () =>
  new Option(
    '--bench <bench>',
    "a bench's name, from the site config or shipped, or its file's path",
  ).makeOptionMandatory();
export const procedureOption = () => new Option('--procedure <name>', "the kind of test (default: the bench's first)");
export const setOption = () =>
  new Option('--set <name=value>', 'a setting of the procedure, with its unit: load=3500N; repeatable').argParser(
    collect,
  );
export const mapOption = () =>
  new Option('--map <channel=column[:unit]>', 'where a channel is in the file: a header, or a number from 1').argParser(
    collect,
  );
export const jsonOption = () => new Option('--json', 'print JSON, with values in SI');
