using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Learner.Acting;

/// <summary>The world that episodes are played in. It numbers the states in which the cell rests.</summary>
internal interface IEnvironment
{
    /// <summary>Stands for the next state where the episode has failed for good.</summary>
    const int Failed = -1;

    /// <summary>The draws of a source that is not at its target already. Fewer give up sooner where nearly all are.</summary>
    const int MostDraws = 100;

    /// <summary>PASIP visit counts for the registry, gathered since the list was last cleared.</summary>
    List<VisitCounts> Reports { get; }

    /// <summary>Takes in the registry's newest entries.</summary>
    void Register(IEnumerable<NetworkState> entries);

    /// <summary>A random source and target; null when there are not two to choose from.</summary>
    (int State, Goal Goal)? Reset();

    /// <summary>The next state, or <see cref="Failed"/>.</summary>
    int Step(int state, Intervention flips);

    Pattern ViewOf(int state);

    /// <summary>The goal that this state, and only its attractor, meets.</summary>
    Goal GoalOf(int state);
}
