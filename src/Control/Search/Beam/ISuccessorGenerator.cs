using PbnStac.Control.Problems;

namespace PbnStac.Control.Search.Beam;

/// <summary>An intervention that a few runs have shown to be promising.</summary>
/// <param name="Flips">The intervention.</param>
/// <param name="Value">Its cost and the estimate of what is left after it.</param>
/// <param name="End">A hash of where it mostly leads.</param>
internal sealed record Successor(Intervention Flips, double Value, ulong End);

/// <summary>Proposes steps where there are too many to try them all. The beam search knows no more about the kind of step than this.</summary>
internal interface ISuccessorGenerator
{
    /// <summary>The best steps found in a rest, best first.</summary>
    /// <param name="rest">Where the cell is.</param>
    /// <param name="visited">The <see cref="Successor.End"/>s that are of no more use.</param>
    List<Successor> From(int rest, IReadOnlySet<ulong> visited);
}
