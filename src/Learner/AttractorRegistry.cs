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
    public int Merge(IEnumerable<VisitCounts> reports)
    {
        int before = entries.Count;
        foreach (NetworkState candidate in reports.SelectMany(Candidates)) Add(candidate);
        return entries.Count - before;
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
