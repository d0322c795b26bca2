const IS_WINDOWS = process.platform === 'win32';

/** A resolve hook that lets `import()` take the host's URL for a file of the project. */
export function resolve<Context, Result>(
  specifier: string,
  context: Context,
  next: (specifier: string, context: Context) => Result,
): Result {
  const respelled = IS_WINDOWS
    ? specifier.replace(/^file:\/\/\/([a-z])\//, (_, drive: string) => `file:///${drive.toUpperCase()}:/`)
    : specifier.replace(/^file:\/\/\/c:\//i, 'file:///');
  return next(respelled, context);
}
