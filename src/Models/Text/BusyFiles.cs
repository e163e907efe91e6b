namespace PbnStac.Models.Text;

/// <summary>Waits for files that another program has open. On Windows a reader or a virus scanner keeps a file from being replaced.</summary>
internal static class BusyFiles
{
    // Together about ten seconds: longer outlasts slower scanners, and delays the message for a file that is open in an editor.
    private const int Tries = 100, MillisecondsBetweenTries = 100;

    // Windows's ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION, and EWOULDBLOCK on Linux and on macOS.
    private static readonly int[] BusyCodes = [unchecked((int)0x80070020), unchecked((int)0x80070021), OperatingSystem.IsMacOS() ? 35 : 11];

    /// <summary>Does something to a file, again and again while it is busy. The last failure is thrown.</summary>
    public static T Retry<T>(Func<T> action)
    {
        for (int tries = 1; ; tries++)
        {
            try
            {
                return action();
            }
            catch (Exception failure) when (tries < Tries && IsBusy(failure))
            {
                Thread.Sleep(MillisecondsBetweenTries);
            }
        }
    }

    public static void Retry(Action action) => Retry(() =>
    {
        action();
        return true;
    });

    // Windows reports a rename over an open file as a lack of permission.
    private static bool IsBusy(Exception failure) =>
        failure is IOException ? BusyCodes.Contains(failure.HResult) : failure is UnauthorizedAccessException && OperatingSystem.IsWindows();
}
