using PbnStac.Storage.Formats;

namespace PbnStac.Grains.Interfaces.Messages;

/// <summary>The JSON of the grains' arguments and results: the stored format, and the types that are only sent.</summary>
internal static class MessageFormat
{
    /// <summary>Rises with each release that changes a message or a grain interface. Only processes of one version work together.</summary>
    public const int Version = 2;

    public static JsonFormat Current { get; } =
        JsonFormat.Current.With([.. TrainingMessages.Mappings, .. SearchMessages.Mappings, .. ScreenMessages.Mappings]);
}
