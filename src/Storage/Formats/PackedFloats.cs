using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace PbnStac.Storage.Formats;

/// <summary>Stores weights as <see cref="Packing"/> does, but writes them a segment at a time, so that no copy of them is made.</summary>
internal sealed class PackedFloats : JsonConverter<float[]>
{
    private const int SegmentBytes = 12 << 10;

    public static Mapping Mapping { get; } = new(typeof(float[]), typeof(byte[]), new PackedFloats());

    public override float[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TryGetBytesFromBase64(out byte[]? bytes) ? Packing.FromBytes<float>(bytes) : throw new JsonException("The numbers are not Base64.");

    public override void Write(Utf8JsonWriter writer, float[] value, JsonSerializerOptions options)
    {
        ReadOnlySpan<byte> left = MemoryMarshal.AsBytes(value.AsSpan());
        for (; left.Length > SegmentBytes; left = left[SegmentBytes..]) writer.WriteBase64StringSegment(left[..SegmentBytes], isFinalSegment: false);
        writer.WriteBase64StringSegment(left, isFinalSegment: true);
    }
}
