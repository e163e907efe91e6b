using PbnStac.Models;

namespace PbnStac.Storage;

/// <summary>The name of a run on a cluster. It is safe as a folder's name, in a Redis key and as a metric's label.</summary>
internal static class RunName
{
    private const int Longest = 64, RoomForNumber = 4;

    public static bool IsValid(string name) => name.Length is > 0 and <= Longest && char.IsAsciiLetterOrDigit(name[0]) && name.All(IsAllowed);

    /// <exception cref="InputException">It is no such name.</exception>
    public static string Checked(string name) => IsValid(name)
        ? name
        : throw new InputException($"'{name}' is not the name of a run on a cluster: that is up to {Longest} letters, "
            + "digits, '.', '_' and '-', starting with a letter or digit.");

    /// <summary>The nearest valid name to any text.</summary>
    public static string From(string text) =>
        string.Concat(text.SkipWhile(c => !char.IsAsciiLetterOrDigit(c)).Select(c => IsAllowed(c) ? c : '-')
            .Take(Longest - RoomForNumber)) is { Length: > 0 } name ? name : "run";

    public static InputException Unknown(string name) => new($"The cluster has no run named {name}. 'pbnstac runs --cluster' lists its runs.");

    private static bool IsAllowed(char c) => char.IsAsciiLetterOrDigit(c) || c is '.' or '_' or '-';
}
