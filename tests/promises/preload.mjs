// Loaded into a release's processes with --import.
import { subscribe } from 'node:diagnostics_channel';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import os from 'node:os';

// The ledger takes the user's name where a command gives no other.
os.userInfo = () => ({ username: 'operator' });
os.hostname = () => 'bench-computer';
syncBuiltinESMExports();

subscribe('fastify.initialization', ({ fastify }) => {
  fastify.addHook('onRoute', ({ method, url }) => console.error(`route: ${method} ${url}`));
});

const setOf = (names = []) => Object.fromEntries(names.map((name) => [name, true]));

function flagsOf({ options }) {
  return options.flatMap(({ long, short, required, variadic, mandatory, argChoices }) =>
    [long, short]
      .filter(Boolean)
      .map((name) => [
        name,
        { value: required, many: variadic || undefined, optional: !mandatory || undefined, choices: setOf(argChoices) },
      ]),
  );
}

function describe(command) {
  const words = command.registeredArguments.map(({ required, variadic }, i) => [
    i + 1,
    { optional: !required || undefined, many: variadic || undefined },
  ]);
  const commands = command.commands.flatMap((sub) =>
    [sub.name(), ...sub.aliases()].map((name) => [name, describe(sub)]),
  );
  return {
    takes: Object.fromEntries([...words, ...flagsOf(command)]),
    commands: Object.fromEntries(commands),
  };
}

// One process gives every command and flag, where reading each --help would take dozens.
if (process.argv[2] === '--list-commands') {
  const { Command } = createRequire(process.argv[1])('commander');
  Command.prototype.parseAsync = async function () {
    console.log(JSON.stringify(describe(this)));
  };
}
