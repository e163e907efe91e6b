global using PbnStac.Control.Problems;
global using PbnStac.Control.Search;
global using PbnStac.Dynamics;
global using PbnStac.Tests.Reference;
