using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using System.Text.RegularExpressions;
using PbnStac.Storage.Formats.Version1;
using PbnStac.Storage.Formats.Version2;

namespace PbnStac.Storage.Formats;

/// <summary>One version of the JSON in which runs are stored and sent.</summary>
/// <remarks>
/// Only records named for their version, such as <see cref="LimitsV1"/>, become JSON objects. A working type goes through its
/// <see cref="Mapping"/> and is refused without one, so its own names never reach a file.
/// </remarks>
internal sealed partial class JsonFormat
{
    // Oldest first. A new version is the one before it With the mappings that have changed; see docs/architecture.md.
    private static readonly JsonFormat[] Versions =
        [new(MappingsV1.All), new JsonFormat(MappingsV1.All).With([.. MappingsV2.All, .. ClusterRunsV2.Mappings])];

    private JsonFormat(Mapping[] mappings)
    {
        Mappings = mappings;
        Options = new JsonSerializerOptions
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { RefuseUnmapped } },
        };
        foreach (Mapping mapping in mappings) Options.Converters.Add(mapping.Converter);
    }

    /// <summary>The version that is written.</summary>
    public static int CurrentVersion => Versions.Length;

    public static JsonFormat Current => Of(CurrentVersion);

    public IReadOnlyList<Mapping> Mappings { get; }

    public JsonSerializerOptions Options { get; }

    /// <param name="version">From 1 to <see cref="CurrentVersion"/>.</param>
    public static JsonFormat Of(int version) => Versions[version - 1];

    /// <summary>This format with more mappings, which replace any for the same working types.</summary>
    public JsonFormat With(IEnumerable<Mapping> changes) => new([.. changes.Concat(Mappings).DistinctBy(mapping => mapping.Working)]);

    public byte[] Write<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);

    public void Write<T>(T value, IBufferWriter<byte> output)
    {
        using var writer = new Utf8JsonWriter(output);
        JsonSerializer.Serialize(writer, value, Options);
    }

    /// <exception cref="JsonException">The text is not a <typeparamref name="T"/>.</exception>
    public T Read<T>(ReadOnlySpan<byte> json) => JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException("The value is null.");

    private void RefuseUnmapped(JsonTypeInfo info)
    {
        bool showsOwnNames = info.Type.IsEnum || (info.Kind == JsonTypeInfoKind.Object && !VersionedName().IsMatch(info.Type.Name));
        if (showsOwnNames && !Mappings.Any(mapping => mapping.Working == info.Type))
            throw new NotSupportedException($"{info.Type} has no mapping, so it cannot be stored or sent.");
    }

    [GeneratedRegex(@"V\d+(`\d+)?\z")]
    private static partial Regex VersionedName();
}
