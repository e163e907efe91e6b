namespace PbnStac.Models;

/// <summary>A file or argument cannot be used. The message is complete and meant for the person who supplied it.</summary>
/// <param name="message">What is wrong, where, and if possible what to do.</param>
/// <param name="cause">The lower-level failure, if there was one.</param>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause)
{
    internal static InputException At(string file, int line, string cause) => new($"{file}, line {line}: {cause}");
}
