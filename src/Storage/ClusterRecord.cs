using System.Text.Json;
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
    /// <exception cref="InputException">It is damaged, or was stored by a later release.</exception>
    public static T Read<T>(byte[] json, string key)
    {
        int version = Parse<EnvelopeHeaderV1>(json, JsonFormat.CurrentVersion, key).Version;
        return Parse<EnvelopeV1<T>>(json, version, key).Value;
    }

    /// <summary>Reads JSON whose version is known, such as a <see cref="StoredPart"/>'s.</summary>
    /// <exception cref="InputException">It is damaged, or was stored by a later release.</exception>
    public static T Parse<T>(byte[] json, int version, string key)
    {
        if (version > JsonFormat.CurrentVersion)
            throw new InputException($"The cluster holds {key} in a newer format "
                + $"(version {version}; this release reads up to {JsonFormat.CurrentVersion}). Upgrade the silos.");
        if (version < 1) throw Damaged(key, $"there is no version {version}");
        try
        {
            return JsonFormat.Of(version).Read<T>(json);
        }
        catch (JsonException malformed)
        {
            throw Damaged(key, $"it cannot be understood at byte {malformed.BytePositionInLine}");
        }
    }

    public static Guid WriterOf(byte[] json) => JsonFormat.Current.Read<EnvelopeHeaderV1>(json).Writer;

    public static InputException Damaged(string key, string cause) => new($"The cluster's record {key} is damaged: {cause}.");
}
