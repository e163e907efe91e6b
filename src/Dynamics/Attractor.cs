using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Dynamics;

/// <summary>A cell type: a set of states that the network never leaves, and in which each can reach every other.</summary>
public sealed class Attractor
{
    // A state's share may sit exactly at the threshold, as on a plain cycle.
    private const double Rounding = 1e-7;

    private readonly LocalAttractor[] parts;

    private Attractor(Pattern pattern, NetworkState witness, LocalAttractor[] parts, bool isProved, bool sharesPattern)
    {
        (Pattern, Witness, this.parts, IsProved, SharesPattern) = (pattern, witness, parts, isProved, sharesPattern);
        Key = (pattern, parts.Aggregate(pattern.Values, (state, part) => state.Or(part.First)));
    }

    /// <summary>The steady genes' values, with * for the others. The steady genes are certain even when the attractor is estimated.</summary>
    public Pattern Pattern { get; }

    /// <summary>True when all its states were enumerated; false when it is a trap space in which long simulation found no rest.</summary>
    public bool IsProved { get; }

    /// <summary>Whether it is a single state.</summary>
    public bool IsFixedPoint => Pattern.IsState;

    /// <summary>The number of its states, or null when it is estimated.</summary>
    public int? Size => IsFixedPoint ? 1 : IsProved ? parts[0].Count : null;

    /// <summary>All its states in order, or none when it is estimated.</summary>
    public IEnumerable<NetworkState> States => Enumerable.Range(0, Size ?? 0).Select(StateAt).Order(NetworkState.Order);

    /// <summary>
    /// The states with a stationary probability of at least 1 / <see cref="Size"/>; none when it is estimated or has over 4,096 states.
    /// </summary>
    public IEnumerable<NetworkState> PseudoAttractor => Stationary is { } shares
        ? Enumerable.Range(0, shares.Length).Where(i => shares[i] * shares.Length >= 1 - Rounding).Select(StateAt).Order(NetworkState.Order)
        : [];

    /// <summary>A state in it, from which any process can find it again.</summary>
    internal NetworkState Witness { get; }

    /// <summary>The same for the same attractor, wherever it was found from.</summary>
    internal (Pattern Pattern, NetworkState First) Key { get; }

    /// <summary>Whether other attractors lie in this estimated one's pattern, so that being there is not yet being in it.</summary>
    internal bool SharesPattern { get; }

    /// <summary>The long-run share of time in each state, in the order of <see cref="StateAt"/>, where that is known.</summary>
    internal double[]? Stationary => IsFixedPoint ? [1] : Size <= LocalAttractor.LargestSolved ? parts[0].Stationary : null;

    internal static Attractor FixedPoint(NetworkState state) => new(Pattern.Of(state), state, [], isProved: true, sharesPattern: false);

    internal static Attractor Enumerated(Pattern trapSpace, LocalAttractor part)
    {
        NetworkState first = trapSpace.Values.Or(part.First);
        return new(new Pattern(first, part.Varying), first, [part], isProved: true, sharesPattern: false);
    }

    /// <param name="trapSpace">The smallest trap space around it.</param>
    /// <param name="witness">Where a long simulation ended.</param>
    /// <param name="cores">The parts of small modules that nothing else drives; they tell apart attractors of one trap space.</param>
    /// <param name="sharesPattern">Whether the trap space is known to hold another attractor with the same cores.</param>
    internal static Attractor Estimated(Pattern trapSpace, NetworkState witness, LocalAttractor[] cores, bool sharesPattern) =>
        new(cores.Aggregate(trapSpace, (pattern, core) => new Pattern(witness, pattern.Free.Without(core.Genes).Or(core.Varying))),
            witness, cores, isProved: false, sharesPattern);

    /// <summary>Whether the state is in it; for an estimated attractor, whether it may be.</summary>
    public bool Contains(NetworkState state) => Contains(state.Words);

    internal bool Contains(ReadOnlySpan<ulong> state)
    {
        if (!Pattern.Contains(state)) return false;
        foreach (LocalAttractor part in parts)
            if (!part.Contains(state)) return false;
        return true;
    }

    internal NetworkState StateAt(int index) => IsFixedPoint ? Witness : Pattern.Values.Or(parts[0].StateAt(index));
}
