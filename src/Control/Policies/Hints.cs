using PbnStac.Models;

namespace PbnStac.Control.Policies;

/// <summary>What the policy network is told about a state beyond its values. Both are read off the rules, with no simulation.</summary>
/// <param name="Planned">The genes that the relaxed plan flips.</param>
/// <param name="Ready">Those of them whose own rule would keep the new value now. The others need a regulator to change first, or with them.</param>
internal readonly record struct Hints(NetworkState Planned, NetworkState Ready);
