import { CAPABILITY_OPTIONS, folderHosts, profileHosts, showCapabilities, tempFolderHost } from './capabilities.js';
import { type Command, parseOptions } from './command.js';

export const command: Command = {
  help: `
Usage: everyfs probe [dir...] [options]

Finds out what the filesystem of each folder can do, by trying it in a scratch folder that is then removed.
With no folder and no profile, it probes the system's temp folder, where tests run.

  --profile a,b   probe these fakes too
  --require a,b   exit with 1 when one of these features is missing
  --json          print JSON, which everyfs report can merge
  --markdown      print a Markdown table
`,
  run(args) {
    const { values, positionals } = parseOptions(args, CAPABILITY_OPTIONS);
    const named = [...folderHosts(positionals), ...profileHosts(values)];
    const hosts = named.length > 0 ? named : [tempFolderHost()];
    return showCapabilities(hosts, hosts, values);
  },
};
