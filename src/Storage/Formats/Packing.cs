using System.Runtime.InteropServices;

namespace PbnStac.Storage.Formats;

/// <summary>Long arrays of numbers as bytes, which JSON holds in Base64. Little-endian, as on every platform that libtorch runs on.</summary>
internal static class Packing
{
    public static byte[] ToBytes<T>(T[] values) where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static T[] FromBytes<T>(byte[] bytes) where T : struct => MemoryMarshal.Cast<byte, T>(bytes).ToArray();
}
