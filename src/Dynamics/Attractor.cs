using System.Numerics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Dynamics;

/// <summary>A cell type: a set of states that the network never leaves, and in which each can reach every other.</summary>
/// <remarks>Immutable, and safe to share between threads.</remarks>
public sealed class Attractor
{
    // A state's share may sit exactly at the threshold, as on a plain cycle.
    private const double Rounding = 1e-7;

    // Up to this many states are sorted at once; more are made one by one, which is slower but needs no memory.
    private const int MostStatesSorted = 4096;

    private readonly LocalAttractor[] parts;
    private double[]? stationary;

    private Attractor(Pattern trapSpace, NetworkState? witness, IEnumerable<LocalAttractor> solved, bool sharesPattern)
    {
        NetworkState least = trapSpace.Values, varying = trapSpace.Free;
        foreach (LocalAttractor part in solved)
        {
            least = least.Or(part.First);
            varying = varying.Without(part.Genes).Or(part.Varying);
        }
        parts = [.. solved.Where(part => part.Count > 1)];
        Pattern = new Pattern(least, varying);
        Key = (Pattern, least);
        Witness = witness ?? least;
        StateCount = witness is null ? parts.Aggregate(BigInteger.One, (count, part) => count * part.Count) : null;
        SharesPattern = sharesPattern;
    }

    private Attractor(NetworkState state)
    {
        parts = [];
        Pattern = Pattern.Of(state);
        Key = (Pattern, state);
        Witness = state;
        StateCount = 1;
    }

    /// <summary>The steady genes' values, with * for those that vary. In an estimated attractor a gene marked * may in truth be steady.</summary>
    public Pattern Pattern { get; }

    /// <summary>True when its states are known exactly; false when it is a trap space in which long simulation found no rest.</summary>
    public bool IsProved => StateCount is not null;

    /// <summary>Whether it is estimated, and its pattern holds another attractor to which it may yet drain.</summary>
    public bool MayBeTransient => SharesPattern;

    /// <summary>Whether it is a single state.</summary>
    public bool IsFixedPoint => Pattern.IsState;

    /// <summary>The number of its states, or null when it is estimated.</summary>
    public BigInteger? StateCount { get; }

    /// <summary><see cref="StateCount"/>, or null when that is null or too large for this type.</summary>
    public int? Size => StateCount <= int.MaxValue ? (int)StateCount : null;

    /// <summary>All its states in order, or none when it has no <see cref="Size"/>.</summary>
    public IEnumerable<NetworkState> States => Size switch
    {
        null => [],
        <= MostStatesSorted and int size => Enumerable.Range(0, size).Select(StateAt).Order(NetworkState.Order),
        _ => StatesInOrder(),
    };

    /// <summary>
    /// The states with a stationary probability of at least 1 / <see cref="Size"/>; none when it is estimated or has over 4,096 states.
    /// </summary>
    public IEnumerable<NetworkState> PseudoAttractor => Stationary is { } shares
        ? Enumerable.Range(0, shares.Length).Where(i => shares[i] * shares.Length >= 1 - Rounding).Select(StateAt).Order(NetworkState.Order)
        : [];

    /// <summary>A state in it, from which any process can find it again. That of a proved attractor is its least.</summary>
    internal NetworkState Witness { get; }

    /// <summary>The same for the same attractor, wherever it was found from: its pattern and least state, as far as they are known.</summary>
    internal (Pattern Pattern, NetworkState First) Key { get; }

    /// <summary>Whether other attractors lie in this estimated one's pattern, so that being there is not yet being in it.</summary>
    internal bool SharesPattern { get; }

    /// <summary>Groups of genes that oscillate independently. A proved attractor's states are all combinations of theirs.</summary>
    internal IReadOnlyList<LocalAttractor> Parts => parts;

    /// <summary>The long-run share of time in each state, in the order of <see cref="StateAt"/>, where that is known.</summary>
    internal double[]? Stationary => Size <= (parts.FirstOrDefault()?.MostStatesSolved ?? 1) ? stationary ??= MultiplyShares() : null;

    internal static Attractor FixedPoint(NetworkState state) => new(state);

    /// <param name="trapSpace">A trap space around it.</param>
    /// <param name="parts">An attractor for each independent part of the free genes.</param>
    internal static Attractor Exact(Pattern trapSpace, List<LocalAttractor> parts) => new(trapSpace, witness: null, parts, sharesPattern: false);

    /// <param name="trapSpace">The smallest trap space around it.</param>
    /// <param name="witness">Where a long simulation ended.</param>
    /// <param name="solved">The attractors of those genes for which they are known; they tell apart attractors of one trap space.</param>
    /// <param name="sharesPattern">Whether the trap space is known to hold another attractor with the same solved genes.</param>
    internal static Attractor Estimated(Pattern trapSpace, NetworkState witness, List<LocalAttractor> solved, bool sharesPattern) =>
        new(trapSpace, witness, solved, sharesPattern);

    /// <summary>Whether the state is in it; for an estimated attractor, whether it may be.</summary>
    public bool Contains(NetworkState state) => Contains(state.Words);

    internal bool Contains(ReadOnlySpan<ulong> state)
    {
        if (!Pattern.Contains(state)) return false;
        foreach (LocalAttractor part in parts)
            if (!part.States.Contains(state)) return false;
        return true;
    }

    /// <summary>Whether some state of it has the pattern's values; for an estimated attractor, whether one may.</summary>
    internal bool Intersects(Pattern pattern) =>
        Pattern.Intersect(pattern) is not null && Array.TrueForAll(parts, part => part.States.Intersects(pattern));

    /// <summary>A uniformly random one of its states. Of an estimated attractor only the witness is known, and that is returned.</summary>
    internal NetworkState RandomState(Rng rng)
    {
        if (!IsProved || IsFixedPoint) return Witness;
        ulong[] state = [.. Witness.Words];
        foreach (LocalAttractor part in parts) part.States.Draw(rng, state);
        return new(Witness.Length, state);
    }

    /// <summary>Numbers the states of a small, proved attractor.</summary>
    internal NetworkState StateAt(int index)
    {
        NetworkState state = Pattern.Values;
        foreach (LocalAttractor part in parts)
        {
            (index, int own) = Math.DivRem(index, (int)part.Count);
            state = state.Or(part.StateAt(own));
        }
        return state;
    }

    private double[] MultiplyShares()
    {
        double[] shares = [1];
        foreach (LocalAttractor part in parts) shares = [.. part.Stationary.SelectMany(own => shares.Select(share => share * own))];
        return shares;
    }

    private IEnumerable<NetworkState> StatesInOrder()
    {
        int[] varying = Pattern.Free.GenesOn();
        var open = new Stack<(Pattern Prefix, int Length)>([(Pattern, 0)]);
        while (open.TryPop(out var top))
        {
            if (!Intersects(top.Prefix)) continue;
            if (top.Length == varying.Length)
            {
                yield return top.Prefix.Values;
                continue;
            }
            open.Push((top.Prefix.With(varying[top.Length], true), top.Length + 1));
            open.Push((top.Prefix.With(varying[top.Length], false), top.Length + 1));
        }
    }
}
