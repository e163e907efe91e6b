using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Learner;

/// <summary>Merges the simulators' PASIP visit counts into one list, in which an entry keeps its place for good.</summary>
/// <remarks>By default an entry is a witness of a checked attractor. Under the paper's preset it is any state that PASIP lists.</remarks>
internal sealed class AttractorRegistry
{
    private readonly TrainingSettings settings;
    private readonly AttractorCatalog catalog;
    private readonly List<NetworkState> entries = [];
    private readonly HashSet<NetworkState> listed = [];
    private readonly List<NetworkState> heldBack = [];

    /// <param name="problem">Its attractors are the first entries, except under the paper's preset, which starts with none.</param>
    /// <param name="settings">The run's settings.</param>
    /// <param name="earlier">The entries of a checkpoint, if the run is resumed.</param>
    public AttractorRegistry(Problem problem, TrainingSettings settings, IEnumerable<NetworkState> earlier)
    {
        this.settings = settings;
        catalog = new AttractorCatalog(new AttractorChecker(CompiledNetwork.Of(problem.Network)), mostPseudoStates: 0);
        if (settings.Preset != Preset.Paper)
            foreach (KnownAttractor known in problem.Attractors) Add(known.Witness);
        foreach (NetworkState entry in earlier) Add(entry);
    }

    public IReadOnlyList<NetworkState> Entries => entries;

    /// <summary>Returns how many entries are new.</summary>
    /// <param name="reports">The simulators' visit counts.</param>
    /// <param name="round">The round that they are from; 0 for PASIP step I.</param>
    public int Merge(IEnumerable<VisitCounts> reports, long round = 0)
    {
        int before = entries.Count;
        foreach (NetworkState candidate in reports.SelectMany(Candidates)) Add(candidate);
        if (round * settings.UpdatesPerRound < settings.LateFindAt) HoldBackFrom(round == 0 ? Math.Max(before, entries.Count - 1) : before);
        else
        {
            entries.AddRange(heldBack);
            heldBack.Clear();
        }
        return entries.Count - before;
    }

    /// <summary>See <see cref="TrainingSettings.LateFindAt"/>. After a restart, the new simulators report these states again.</summary>
    private void HoldBackFrom(int first)
    {
        heldBack.AddRange(entries[first..]);
        entries.RemoveRange(first, entries.Count - first);
    }

    // A large oscillation has no state above the paper's thresholds, so by default the most visited one is checked too.
    private IEnumerable<NetworkState> Candidates(VisitCounts report)
    {
        IEnumerable<NetworkState> frequent = report.Listed(settings.Pasip);
        return settings.Preset == Preset.Paper ? frequent : frequent.Concat(report.States.Take(1));
    }

    private void Add(NetworkState candidate)
    {
        NetworkState entry = settings.Preset == Preset.Paper ? candidate : catalog.RestingStates[catalog.Locate(candidate)].Attractor.Witness;
        if (listed.Add(entry)) entries.Add(entry);
    }
}
