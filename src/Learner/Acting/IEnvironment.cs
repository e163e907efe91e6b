using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Learner.Acting;

/// <summary>The world that episodes are played in. It numbers the places where the cell rests.</summary>
internal interface IEnvironment
{
    /// <summary>PASIP visit counts for the registry, gathered since the list was last cleared.</summary>
    List<VisitCounts> Reports { get; }

    /// <summary>Takes in the registry's newest entries.</summary>
    void Register(IEnumerable<NetworkState> entries);

    /// <summary>A random source and target; null when there are not two to choose from.</summary>
    (int Place, Goal Goal)? Begin();

    /// <summary>The next place, or -1 where the episode has failed for good.</summary>
    int Apply(int place, Intervention flips);

    Pattern ViewOf(int place);

    /// <summary>The goal that this place, and only its attractor, meets.</summary>
    Goal GoalOf(int place);
}
