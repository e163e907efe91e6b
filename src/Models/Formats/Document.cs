namespace PbnStac.Models.Formats;

/// <summary>The text of a file, or of an entry in an archive, with the name that stands for it in messages.</summary>
internal sealed record Document(string Text, string Name);
