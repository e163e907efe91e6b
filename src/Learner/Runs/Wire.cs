using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Learner.Runs;

/// <summary>The JSON form of everything that is stored or sent between processes.</summary>
internal static class Wire
{
    public static JsonSerializerOptions Options { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false),
            new Via<NetworkState, string>(state => state.ToString(), NetworkState.Parse),
            new Via<Pattern, string>(pattern => pattern.ToString(), Pattern.Parse),
            new Via<GeneId, int>(gene => gene.Index, index => new GeneId(index)),
            new Via<Intervention, int[]>(flips => flips.Genes, genes => Intervention.Of(genes)),
            new Via<Expression, int[]>(expression => [.. expression.Code], code => new Expression([.. code])),
            new Via<BooleanNetwork, StoredNetwork>(network => new([.. network.Genes], network.Held),
                stored => new BooleanNetwork([.. stored.Genes], stored.Held)),
            new Via<float[], byte[]>(Pack, Unpack<float>),
            new Via<ulong[], byte[]>(Pack, Unpack<ulong>),
        },
    };

    public static byte[] Write<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);

    /// <exception cref="JsonException">The text is not a <typeparamref name="T"/>.</exception>
    public static T Read<T>(ReadOnlySpan<byte> json) => JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException("The value is null.");

    // Little-endian, as on every platform that libtorch runs on.
    private static byte[] Pack<T>(T[] values) where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    private static T[] Unpack<T>(byte[] bytes) where T : struct => MemoryMarshal.Cast<byte, T>(bytes).ToArray();

    private sealed record StoredNetwork(Gene[] Genes, Pattern Held);

    /// <summary>Stores a value as another type.</summary>
    private sealed class Via<T, TStored>(Func<T, TStored> store, Func<TStored, T> restore) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            try
            {
                return restore(JsonSerializer.Deserialize<TStored>(ref reader, options) ?? throw new JsonException());
            }
            catch (Exception malformed) when (malformed is FormatException or ArgumentException)
            {
                throw new JsonException(malformed.Message, malformed);
            }
        }

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, store(value), options);
    }
}
