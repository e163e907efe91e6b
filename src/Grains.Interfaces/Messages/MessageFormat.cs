using PbnStac.Storage.Formats;

namespace PbnStac.Grains.Interfaces.Messages;

/// <summary>The JSON of the grains' arguments and results: the stored format, and the types that are only sent.</summary>
internal static class MessageFormat
{
    public static JsonFormat Current { get; } = JsonFormat.Current.With([.. TrainingMessages.Mappings, .. SearchMessages.Mappings]);
}
