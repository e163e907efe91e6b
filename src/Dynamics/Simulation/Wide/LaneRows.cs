using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PbnStac.Dynamics.Simulation.Wide;

/// <summary>Rows of one bit for each of <see cref="WideLanes.Count"/> lanes; lane l is bit l % 64 of word l / 64.</summary>
internal sealed class LaneRows
{
    public const int Words = WideLanes.Count / 64, BytesPerRow = WideLanes.Count / 8;
    public const int LanesPerVector = 256, Vectors = WideLanes.Count / LanesPerVector;

    private readonly ulong[] memory;
    private readonly int origin;
    private readonly int rows;

    public LaneRows(int rows)
    {
        // Pinned, so that the rows stay on cache lines, and padded, so that they share none with another thread.
        this.rows = rows;
        memory = GC.AllocateArray<ulong>((rows + 1) * Words, pinned: true);
        origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) & 63) / sizeof(ulong);
    }

    private LaneRows(ulong[] memory, int origin, int rows) => (this.memory, this.origin, this.rows) = (memory, origin, rows);

    /// <summary>All rows, end to end.</summary>
    public Span<ulong> All => memory.AsSpan(origin, rows * Words);

    /// <summary>The first vector of the first row, from which kernels count their offsets.</summary>
    public ref Vector256<ulong> Origin => ref Unsafe.As<ulong, Vector256<ulong>>(ref memory[origin]);

    public Span<ulong> this[int row] => memory.AsSpan(origin + row * Words, Words);

    /// <summary>The rows from this one on, in the same memory.</summary>
    public LaneRows From(int row) => new(memory, origin + row * Words, rows - row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Get(int row, int lane) => (memory[origin + row * Words + (lane >> 6)] >> lane & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int row, int lane) => memory[origin + row * Words + (lane >> 6)] |= 1UL << lane;
}
