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
    private readonly Catalog catalog;
    private readonly List<NetworkState> entries = [];
    private readonly HashSet<NetworkState> listed = [];

    /// <param name="problem">Its attractors are the first entries, except under the paper's preset, which starts with none.</param>
    /// <param name="settings">The run's settings.</param>
    /// <param name="earlier">The entries of a checkpoint, if the run is resumed.</param>
    public AttractorRegistry(Problem problem, TrainingSettings settings, IEnumerable<NetworkState> earlier)
    {
        (this.settings, catalog) = (settings, new Catalog(CompiledNetwork.Of(problem.Network), mostPseudoStates: 0));
        foreach (NetworkState state in settings.Preset == Preset.Paper ? earlier : problem.Attractors.Select(known => known.Witness).Concat(earlier))
            Add(state);
    }

    public IReadOnlyList<NetworkState> Entries => entries;

    /// <summary>Returns how many entries are new.</summary>
    public int Merge(IEnumerable<VisitCounts> reports)
    {
        int before = entries.Count;
        foreach (VisitCounts report in reports)
        {
            // A large oscillation has no state above the paper's thresholds, so by default the most visited one is checked too.
            foreach (NetworkState state in report.Listed(settings.Pasip).Concat(report.States.Take(settings.Preset == Preset.Paper ? 0 : 1)))
                Add(state);
        }
        return entries.Count - before;
    }

    private void Add(NetworkState candidate)
    {
        NetworkState entry = settings.Preset == Preset.Paper ? candidate : catalog.Rests[catalog.Locate(candidate)].Attractor.Witness;
        if (listed.Add(entry)) entries.Add(entry);
    }
}
