using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PbnStac.Dynamics.Simulation.Wide;

/// <summary>How many vectors of each row are in use. A kernel is compiled once for each width, with its loop over them written out.</summary>
internal interface IWidth
{
    static abstract int Vectors { get; }
}

internal readonly struct OneVector : IWidth
{
    public static int Vectors => 1;
}

internal readonly struct TwoVectors : IWidth
{
    public static int Vectors => 2;
}

internal readonly struct FourVectors : IWidth
{
    public static int Vectors => 4;
}

/// <summary>Addressing in <see cref="LaneRows"/> without bounds checks, for offsets that a <see cref="WideProgram"/> made.</summary>
internal static class Rows
{
    /// <summary>The row of an operand of a <see cref="Step"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Vector256<ulong> Operand(ref Vector256<ulong> origin, uint offset) => ref Unsafe.AddByteOffset(ref origin, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Vector256<ulong> Row(ref Vector256<ulong> origin, int row) => ref Unsafe.Add(ref origin, (nuint)(uint)row * LaneRows.Vectors);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Vector256<ulong> At(ref Vector256<ulong> row, int vector) => ref Unsafe.Add(ref row, vector);
}
