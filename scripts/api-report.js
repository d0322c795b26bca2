// Writes the public types of each entry point to api/. With --check, fails if what is there is out of date.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const project = path.join(import.meta.dirname, '..');
const packageJsonFullPath = path.join(project, 'package.json');
const { exports } = JSON.parse(fs.readFileSync(packageJsonFullPath, 'utf8'));
const reportTempFolder = fs.mkdtempSync(path.join(os.tmpdir(), 'everyfs-api-'));
const silent = { default: { logLevel: 'none' } };

for (const [entry, { types }] of Object.entries(exports)) {
  if (!types) continue;
  const mainEntryPointFilePath = path.join(project, types.import ?? types);
  const reportFileName = entry === '.' ? 'everyfs' : path.basename(entry);
  const config = ExtractorConfig.prepare({
    packageJsonFullPath,
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: project,
      mainEntryPointFilePath,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: 'nodenext', target: 'esnext', types: ['node'], skipLibCheck: true },
          files: [mainEntryPointFilePath],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName,
        reportFolder: path.join(project, 'api'),
        reportTempFolder,
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: !process.argv.includes('--check'),
    messageCallback: (message) => void (message.handled = !['error', 'warning'].includes(message.logLevel)),
  });
  if (succeeded) continue;
  console.error(`The public types of ${path.posix.join('everyfs', entry)} changed. If that is meant, run: npm run api`);
  process.exitCode = 1;
}
fs.rmSync(reportTempFolder, { recursive: true });
