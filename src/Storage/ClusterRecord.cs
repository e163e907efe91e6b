using PbnStac.Models;
using PbnStac.Storage.Formats;
using PbnStac.Storage.Formats.Version1;

namespace PbnStac.Storage;

/// <summary>A value as a cluster keeps it in Redis, with its format's version and who wrote it.</summary>
internal static class ClusterRecord
{
    public static byte[] Write<T>(T value, Guid writer) => JsonFormat.Current.Write(new EnvelopeV1<T>(JsonFormat.CurrentVersion, writer, value));

    /// <param name="json">The record.</param>
    /// <param name="key">Names it in an error.</param>
    /// <exception cref="InputException">It was stored by a later release.</exception>
    public static T Read<T>(byte[] json, string key)
    {
        int version = HeaderOf(json).Version;
        if (version > JsonFormat.CurrentVersion)
            throw new InputException($"The cluster holds {key} in a newer format "
                + $"(version {version}; this release reads up to {JsonFormat.CurrentVersion}). Upgrade the silos.");
        if (version < 1) throw new InputException($"The cluster's record {key} is damaged: there is no version {version}.");
        T value = JsonFormat.Of(version).Read<EnvelopeV1<T>>(json).Value;
        return version < JsonFormat.CurrentVersion && value is StoredRun run ? (T)(object)Reidentification.Of(run) : value;
    }

    public static Guid WriterOf(byte[] json) => HeaderOf(json).Writer;

    private static EnvelopeHeaderV1 HeaderOf(byte[] json) => JsonFormat.Current.Read<EnvelopeHeaderV1>(json);
}
