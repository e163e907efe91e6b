using PbnStac.Models;

namespace PbnStac.Control.Policies;

/// <summary>What the policy network is told about a state beyond its values. Both are read off the rules, with no simulation.</summary>
/// <param name="Planned">The genes that the relaxed plan flips.</param>
/// <param name="Due">Its inputs, and its first loops if they fit into one step with those. A loop that is turned earlier may fall back.</param>
internal readonly record struct Hints(NetworkState Planned, NetworkState Due);
