namespace PbnStac.Models;

/// <summary>Says in one line why a native library did not load.</summary>
internal static class NativeFailure
{
    public static string CauseOf(Exception failure)
    {
        // Windows does not say which library is missing. Both the solver and libtorch need this one, which is not part of it.
        if (OperatingSystem.IsWindows())
            return $"{failure.Message} It needs the Microsoft Visual C++ Redistributable (MSVCP140.dll, VCRUNTIME140_1.dll): install that first.";

        // The first line is .NET's general advice. The system's loader then names what it lacks.
        string[] lines = failure.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return string.Join(' ', lines.Length > 1 ? lines[1..].Distinct() : lines);
    }
}
