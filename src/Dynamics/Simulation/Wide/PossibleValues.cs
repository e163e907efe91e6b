using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static PbnStac.Dynamics.Simulation.Wide.Rows;

namespace PbnStac.Dynamics.Simulation.Wide;

/// <summary>
/// For one column of 256 lanes: the values that each gene and gate may take. A node is given by its offset, as in a <see cref="Step"/>.
/// </summary>
internal readonly ref struct PossibleValues(LaneRows canBeOn, LaneRows canBeOff, LaneRows holds, int column)
{
    private readonly ref Vector256<ulong> on = ref At(ref canBeOn.Origin, column);
    private readonly ref Vector256<ulong> off = ref At(ref canBeOff.Origin, column);
    private readonly ref Vector256<ulong> held = ref At(ref holds.Origin, column);

    public ref Vector256<ulong> On(uint node) => ref Operand(ref on, node);

    public ref Vector256<ulong> Off(uint node) => ref Operand(ref off, node);

    public Vector256<ulong> Either(uint node) => On(node) & Off(node);

    /// <summary>The lanes that hold a gene.</summary>
    public Vector256<ulong> Held(uint gene) => Operand(ref held, gene);

    /// <summary>Works out the values of each of the rule's gates from those of the genes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Evaluate(WideRule rule)
    {
        foreach (Step gate in rule.Gates)
        {
            Vector256<ulong> canHold = On(gate.If), canFail = Off(gate.If);
            On(gate.Result) = (canHold & On(gate.Then)) | (canFail & On(gate.Else));
            Off(gate.Result) = (canHold & Off(gate.Then)) | (canFail & Off(gate.Else));
        }
    }
}
