"""What other programs and people write, and the digraph that each file means."""

import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from layoutlab import as_digraph, cutwidth
from layoutlab.formats import read, read_all
from tests.formats.samples import digraph

MARKET = "%%MatrixMarket matrix "

EDGE_LISTS = [
    ("a b\nc\nb a # back\n", "a=b,c"),
    ("0 1#no space, though\n1 2#nor here, either\n", "0>1,1>2"),
    ("a\tb\nb\tc\t2\n", "a>b,b>c:2"),
    ("a b\t2\nb\tc 3\n", "a>b:2,b>c:3"),
    ("New York\tRome\nRome\tSan Remo\n", "New York>Rome,Rome>San Remo"),
    ("a\tb\n" * 300 + "b\tTeam 3\nTeam 3\ta\n", "a>b,b>Team 3,Team 3>a"),
    ('"New York" Rome 2\n"C#" Rome\n', "New York>Rome:2,C#>Rome"),
    ("a b 1,5\nb c 2,25\n", "a>b:3/2,b>c:9/4"),
    ("a b 1e-3\nb c 7/2\nc a .5\nc d ½\n", "a>b:1/1000,b>c:7/2,c>a:1/2,c>d:1/2"),
    ("a b 1.234\n", "a>b:1234/1000"),
    ("a;b;1,234\nb;c;2\n", "a>b:1234/1000,b>c:2"),
    ("a;b;1.234\nb;c;2,5\n", "a>b:1234,b>c:5/2"),
    ('a,b,"1,234.5"\nb,c,"2,000"\n', "a>b:2469/2,b>c:2000"),
    ("1 -> 2\n2 -- 3\n", "1>2,2=3"),
    ("%x %y\n% a comment\n%y z\n", "%x>%y,%y>z"),
    ("a b {}\nb c {'weight': np.float64(2.5), 'colour': 'red, #f00'}\n", "a>b,b>c:5/2"),
    ("# Directed graph\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n", "0>1,1>2"),
    ("# Undirected graph: a.txt\n# A name\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n", "0=1,1=2"),
    ("% sym unweighted\n% 2 3 3\n1 2\n2 3\n", "1=2,2=3"),
    ("% asym positive\n1 2 3 1199142000\n2 3 1 1199143000\n", "1>2:3,2>3"),
    ("Alice\nBob\nAlice Bob\n", "Alice>Bob"),
    ("a\nb\nc\n", "a,b,c"),
    ("# nothing here\n", ""),
    ("source target\nsource a\na target\n", "source>target,source>a,a>target"),
    ("node1 node2\nnode3 node4\n", "node1>node2,node3>node4"),
    ("node1,node2\nnode2,node3\n", "node1>node2,node2>node3"),
    ("Team A,Team B\nTeam B,Team C\n", "Team A>Team B,Team B>Team C"),
    ("a from\nfrom to\n", "a>from,from>to"),
    ("white black 2\nred green 1\n", "white>black:2,red>green"),
    ("u v\nv w\n", "u>v,v>w"),
    ("0 1 2\n1 2 3\n2 0 1\n", "0>1:2,1>2:3,2>0"),
    ("2\n0 1\n1 0\n", "0=1,2"),
    ("3\n0 1 2\n1 2 1\n2 0 1\n", "0>1:2,1>2,2>0,3"),
    ('"# a",b\n#c,b\nb,d\n', "# a>b,b>d"),
    ("3 0\n", "3>0"),
    ("4 2\n1 3\n", "4>2,1>3"),
    ("3 4\n1 2\n2 3\n", "3>4,1>2,2>3"),
    ("a,b\nb,1\n", "a>b,b>1"),
    ("a b\na b\nb c 2\nb c 2.0\n", "a>b,b>c:2"),
    ("New York,Rome\nRome,San Remo\n", "New York>Rome,Rome>San Remo"),
    ("a\t\tb\nlong-name\tb\n", "a>b,long-name>b"),
    ("Rome,New York,2\n", "Rome>New York:2"),
    # Titles, and first lines that only look like one.
    ("My graph\n1 2\n2 3\n", "1>2,2>3"),
    ("My little graph\nof 3 numbered vertices\n1 2\n2 3\n", "1>2,2>3"),
    ("Graph number 3\n1 2 5\n2 3 6\n", "1>2:5,2>3:6"),
    ("My graph,\n1,2\n2,3\n", "1>2,2>3"),
    ("A report,\n,\na,b\nb,c\n", "a>b,b>c"),
    ("A report\n\npredator,prey,count\nfox,hare,3\nowl,vole,1\n", "fox>hare:3,owl>vole"),
    ("alone\n1 2\n2 3\n", "alone,1>2,2>3"),
    ("s 1\n1 2\n2 3\n", "s>1,1>2,2>3"),
    ("s t\n" + "1 2\n" * 300 + "2 t\n", "s>t,1>2,2>t"),
    # Counts, and first lines that only look like them.
    ("4 4\n0 1\n1 2\n2 0\n0 2\n", "0>1,1>2,0=2,3"),
    ("3,5\n1,2\n2,1\n2,3\n3,2\n3,1\n", "1=2,2=3,3>1"),
    ("My graph\n3 5\n0 1\n1 0\n1 2\n2 1\n2 0\n", "0=1,1=2,2>0"),
    ("4 3\n3 2\n2 1\n1 0\n", "4>3,3>2,2>1,1>0"),
    ("4 3\n3 2\n2 1\n1 4\n", "4>3,3>2,2>1,1>4"),
    ("2 1\n1 2\n", "1=2"),
]

TABLES = [
    (",source,target,weight\n0,a,b,2.0\n1,b,c,1.0\n", "a>b:2,b>c"),
    ('"","from","to"\n"1","a","b"\n"2","b","c"\n', "a>b,b>c"),
    ('"from" "to" "weight"\n"1" "a" "b" 2\n"2" "b" "c" 1\n', "a>b:2,b>c"),
    ("0,1\na,b\nb,c\n", "a>b,b>c"),
    ("target,source\na,b\n", "b>a"),
    ("# source, target, weight\n0,1,2\n1,2,3\n", "0>1:2,1>2:3"),
    ("Source,Target,Type,Id,Label,Weight\na,b,Undirected,0,,2\nb,c,Directed,1,,1\n", "a=b:2,b>c"),
    ("source,target\nsource,a\na,target\nb,\n", "source>a,a>target,b"),
    ("source,target\n#tag,a\n", "#tag>a"),
    ("from,to\na,b\n\ufefffrom,to\nb,c\n", "a>b,b>c"),
    ("| from | to |\n|---|:-:|\n| a | b |\n", "a>b"),
    ("from to\n---- --\na b\n", "a>b"),
    ("My graph\nfrom to\na b\n", "a>b"),
    ("u v w\na b 2\n", "a>b:2"),
    ("u,v\n1,2\n2,3\n", "1>2,2>3"),
    ("predator,prey,count\nfox,hare,3\nowl,vole,1\n", "fox>hare:3,owl>vole"),
    ("from,to,year\na,b,1999\n", "a>b"),
    ("winner,loser\na,b\na,b\nb,a\nb,c\nc,b\n", "a>b,b=c"),
    ("loser,winner,weight\nb,a,3\na,b,1\n", "a>b:3,b>a"),
    ("winner_name,loser_name,score\na,b,6-4 3-6 7-6(2)\n", "a>b"),
]

MATCHES = [
    ("home,away,score\na,b,1-0\nb,a,1-0\na,c,1-1\nb,c,0-0\nc,b,9-10\n", "a=b,a=c,b>c"),
    ("home,away,score\na,b,9-0\nb,a,1-0\nb,a,1-0\n", "b>a"),
    ("Team 1,HT,FT,Team 2\na,1–0,1–2,b\n", "b>a"),
    ("HomeTeam,AwayTeam,HTHG,HTAG,FTHG,FTAG,FTR\na,b,1,0,1,2,A\n", "b>a"),
    ("away_team,home_team,away_score,home_score\na,b,2.0,1.0\n", "a>b"),
    ("Visitor/Neutral,PTS,Home/Neutral,PTS\na,101,b,99\n", "a>b"),
    ("Home,Away,Result\na,b,H\nb,c,D\nc,a,A\n", "a>b,b=c,a>c"),
    ("team1,team2,winner\nteam1,team3,team3\n", "team3>team1"),
    ("White,Black,Result\na,b,1-0\nb,c,½-½\nc,d,1/2-1/2\nd,a,0-1\na,c,*\n", "a>b,b=c,c=d,a>d"),
    ("home;away;score\na;b;2:1 (0:1)\nb;c;1:2 n.V.\nc;a;-:-\n", "a>b,c>b"),
    ('home,away,score\na,b,(4) 1–1 (3)\nb,c,="2-1"\nc,a,3 - 2 aet\n', "a=b,b>c,c>a"),
    ("home,away,score\na,b,1-0\nb,a,15:00\nc,a,P-P\nd,a,postponed\n", "a>b"),
    ("Home,Away,Result\nA,B,A\nD,A,D\n", "B>A,A=D"),
    ("Home,Away,Winner\nA,B,A\nD,B,D\nB,C,draw\n", "A>B,D>B,B=C"),
    ("winner,loser,Draw\na,b,TRUE\nb,c,FALSE\n", "a=b,b>c"),
    ("Team 1,FT,Team 2\na (1),1-0,b (1)\nb (2),1-0,c (1)\n", "a>b,b>c"),
    ("Home,Away,Result\na,b,1\nb,c,X\nc,a,2\nd,a,\n", "a>b,b=c,a>c"),
    ("White,Black,Score\na,b,1\nb,c,0.5\nc,a,0\n", "a>b,b=c,a>c"),
    ("Away,Home,Result\na,b,H\n", "b>a"),
    ("home away score\na b 2-1\n", "a>b"),
]

MATRICES = [
    ("team\ta\tb\na\t\t2\nb\t3\t\n", "a>b:2,b>a:3"),
    (",2,2\n2,,3\n1,0,\n", "0>1:2,0>2:2,1>0:2,1>2:3,2>0"),
    ("- 1 0\n0 - 1\n1 0 -\n", "0>1,1>2,2>0"),
    (",1,0\n0,,1\n1,0,\n", "0>1,1>2,2>0"),
    ("NA,1,2,3\n3,NA,0,0\n1,0,NA,0\n2,0,0,NA\n", "0>1,0>2:2,0>3:3,1>0:3,2>0,3>0:2"),
    ("0.5 1 0.25\n0 0.5 1\n0.75 0 0.5\n", "0>1,1>2,0>2:1/4,2>0:3/4"),
    ("4 4\n0 1 0 0\n0 0 1 0\n1 0 0 0\n0 0 0 0\n", "0>1,1>2,2>0,3"),
    ("Team,1,2,3\na,-,1,0\nb,0,-,1\nc,1,0,-\n", "a>b,b>c,c>a"),
    ("NA,2\n0,NA\n", "0>1:2"),
    ("1 1 0\n0 1 1\n1 0 1\n", "0>1,1>2,2>0"),
    ("0 2 0\n0 0 3\n4 0 0\n", "0>1:2,1>2:3,2>0:4"),
    ("0 1,5 0 0\n0 0 2,5 0\n0 0 0 1,5\n0 0 0 0\n", "0>1:3/2,1>2:5/2,2>3:3/2"),
    ("0 1 0\n0 0 1\n1 0 0\n", "0>1,1>2,2>0"),
    ("3\n0 5 0\n0 0 2\n1 0 0\n", "0>1:5,1>2:2,2>0"),
    ("-,5,0\n0,-,2\n1,0,-\n", "0>1:5,1>2:2,2>0"),
    (",5,0\n3,,2\n1,0,\n", "0>1:5,1>0:3,1>2:2,2>0"),
    ("\t5\t0\n3\t\t2\n1\t0\t\n", "0>1:5,1>0:3,1>2:2,2>0"),
    (",a,b\na,,2\nb,1,\n", "a>b:2,b>a"),
    ("  a b\na 0 2\nb 1 0\n", "a>b:2,b>a"),
    ("team,a,b,c\na,-,1,\nb,,-,2\nc,3,,-\n", "a>b,b>c:2,c>a:3"),
    (",c,a,b\na,0,NA,1\nb,2,0,NA\nc,NA,3,0\n", "a>b,b>c:2,c>a:3"),
    ('"a" "b" "c"\n"a" 0 1 0\n"b" 0 0 2\n"c" 3 0 0\n', "a>b,b>c:2,c>a:3"),
    ("a,b,c\n0,1,0\n0,0,2\n3,0,0\n", "a>b,b>c:2,c>a:3"),
    ("a,0,1,0\nb,0,0,2\nc,3,0,0\n", "a>b,b>c:2,c>a:3"),
    (",0,1,2\n0,0,1,0\n1,0,0,2\n2,3,0,0\n", "0>1,1>2:2,2>0:3"),
    (",0,1,2\na,0,1,0\nb,0,0,2\nc,3,0,0\n", "a>b,b>c:2,c>a:3"),
    (",a,b,c\n0,0,1,0\n1,0,0,2\n2,3,0,0\n", "a>b,b>c:2,c>a:3"),
    ("0,1,2,3\n0,1,0,0\n0,0,2,0\n3,0,0,0\n0,0,0,0\n", "0>1,1>2:2,2>0:3,3"),
    (",17,4,9\n17,,1,0\n4,0,,2\n9,3,0,\n", "17>4,4>9:2,9>17:3"),
    ('"","V1","V2","V3"\n"1",0,1,0\n"2",0,0,2\n"3",3,0,0\n', "1>2,2>3:2,3>1:3"),
    (",Old.Town,X2nd,c\nOld Town,0,1,0\n2nd,0,0,2\nc,3,0,0\n", "Old Town>2nd,2nd>c:2,c>Old Town:3"),
    (",source,target,x\nsource,0,1,0\ntarget,0,0,1\nx,0,0,0\n", "source>target,target>x"),
    (",a,b,Total\na,,2,2\nb,1,,1\nTotal,1,2,3\n", "a>b:2,b>a"),
    (",,,\n,,a,b\n,a,x,½\n,b,1½,x\n", "a>b:1/2,b>a:3/2"),
    (",a,b\na,FALSE,TRUE\nb,FALSE,FALSE\n", "a>b"),
    ("Grid\n0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", "0=1,1=2,2=3"),
    ("An input-output table\n4\n0 1 0 0 0 0 2 0\n0 0 0 3 0 0 0 0\n", "0>1,1>2:2,2>3:3"),
]

OTHERS = [
    ("p tw 3 2\n1 2\nc between\n2 3\n", "1=2,2=3"),
    ("p sp 3 2\na 1 2 5\na 2 3 1\n", "1>2:5,2>3"),
    ("p edge 3 1\ne 1 2\ne 2 1\n", "1=2,3"),
    ("2\n3 2\ne 1 2\ne 2 3\n", "1=2,2=3"),
    ("3 2 011\n7 2 5\n7 1 5 3 2\n7 2 2\n", "1=2:5,2=3:2"),
    ("4 1 0\n\n3\n", "2>3,1,4"),
    (MARKET + "array integer general\n2 2\n0\n3\n0\n0\n", "2>1"),
    (MARKET + "coordinate complex hermitian\n3 3 2\n2 1 0 1\n3 1 0.0 0e0\n", "1=2,3"),
    ("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3 2\n", "1>2,2=3:2"),
    ('*Network n\n*Vertices 3\n1 "x"\n2 "x"\n*Arcslist\n1 2 3\n', "x (1)>x (2),x (1)>3"),
    ("*Vertices 2\n*Matrix\n0 2\n0 0\n", "1>2:2"),
    ("digraph{a->b->c;d}", "a>b,b>c,d"),
    ("digraph{\na->b\n}\n", "a>b"),
    ("strict graph { a -- {b c}; rankdir=LR; node [shape=box] }", "a=b,a=c"),
    ("digraph { subgraph s { a b } subgraph s { c } -> d:port:n }", "a>d,b>d,c>d"),
    ("digraph { a -> b [dir=both]; b -> c [dir=back]; c -> d [dir=none] }", "a=b,c>b,c=d"),
    ("digraph { { edge [weight=2]; a -> b } b -> c; edge [weight=3] c -> a }", "a>b,b>c,c>a"),
    ("digraph { a -> b [weight=0]; b -> c [weight=9]; c -> a }", "a>b,b>c,c>a"),
    ("digraph { edge [weight=2]; a -> b; b -> c [weight=3] }", "a>b:2,b>c:3"),
    ('/* a -> z */ digraph "G" { // b -> z\n"a" + "b" -> c [label=<<b>x -- y]</b>>] "node" }', "ab>c,node"),
    ("digraph { a, b -> -1.5 }", "a>-1.5,b>-1.5"),
    ("graph [ node [ id 1 ] node [ id 2 graphics [ x 1 ] ] edge [ source 1 target 2 weight 1e-05 ] ]", "1=2:1/100000"),
    ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}', "b>a"),
    ('{"directed": false, "nodes": [{"id": 1}, {"id": 0}], "edges": [{"source": 1, "target": 0}]}', "0=1"),
    (
        '<graphml><key id="v" for="node" attr.name="name"/><key id="w" attr.name="weight"><default>2</default></key>'
        '<graph edgedefault="undirected"><edge source="n0" target="n1" directed="true"/>'
        '<node id="n0"><data key="v">a</data></node><node id="n1"><data key="v">b</data><graph>'
        '<node id="n2"><data key="v">c</data><data key="y"><node id="art"/></data></node></graph></node>'
        '<edge source="n1" target="n2"/></graph></graphml>',
        "a>b:2,b=c:2",
    ),
]

WITH_OPTIONS = [
    ("a b\nb a\nb c 2\n", {"undirected": True}, "a=b,b=c:2"),
    ("a b\na b\nb c 0.5\nb c 1/2\n", {"weighted": True}, "a>b:2,b>c"),
    ("a b 2\nb a 3\n", {"weighted": True, "undirected": True}, "a=b:5"),
    (",a,b\na,0,2\nb,2,0\n", {"weighted": True, "undirected": True}, "a=b:2"),
    (",a,b\na,0,2\nb,0,0\n", {"undirected": True}, "a=b:2"),
    ("&AO\n", {"undirected": True}, "0=1"),
    ("a b -1\nb c 1199142000\nc a 0\n", {"unweighted": True}, "a>b,b>c"),
    ("home,away,score\na,b,1-0\nb,a,0-2\nb,a,3-0\na,c,1-1\n", {"weighted": True}, "a>b:2,b>a,c"),
    ("3\n1,a\n2,b\n3,c\n5,5,2\n3,1,{2,3}\n2,2,1\n", {"weighted": True}, "a>b:3,a>c:3,b>a:2"),
    (MARKET + "coordinate real general\n2 2 2\n1 1 -4\n1 2 0.1\n", {"weighted": True}, "1>2:1/10"),
    ("Guest,Host,G,H\na,b,1,2\n", {"columns": {"away_score": "g", "home_score": "H"}}, "b>a"),
    ("x,y,z\na,b,2\n", {"columns": {"source": "y", "target": "x", "weight": "z"}}, "b>a:2"),
    ("from,to,km\na,b,2\n", {"columns": {"weight": "km"}}, "a>b:2"),
    ("a,2-1,b\nb,0-0,c\n", {"columns": {"home": 1, "score": 2, "away": 3}}, "a>b,b=c"),
    ("Us,Goals,Them\na,2-1,b\n", {"columns": {"home": 1, "score": 2, "away": 3}}, "a>b"),
    ("1 2 9 1199142000\n2 3 9 1199143000\n", {"columns": {"source": 1, "target": 2}}, "1>2,2>3"),
    ("a b {'km': 2}\n", {"columns": {"weight": "km"}}, "a>b:2"),
    ("graph [ node [id 1] node [id 2] edge [source 1 target 2 value 3] ]", {"columns": {"weight": "value"}}, "1=2:3"),
    ("predator,prey\nfox,hare\n", {"header": True}, "fox>hare"),
    ("owl,vole\nfox,hare\n", {"header": False}, "owl>vole,fox>hare"),
    ("3 2\n0 1\n1 2\n", {"header": True}, "0>1,1>2"),
    ("4 3\n1 2\n2 3\n3 1\n", {"header": True}, "1>2,2>3,3>1,4"),
    ("4 3\n1 2\n2 3\n3 1\n", {"header": False}, "4>3,1>2,2>3,3>1"),
    ("u v\n1 2\n2 3\n", {"header": False}, "u>v,1>2,2>3"),
    ("0;1 0;2\n", {"delimiter": "space"}, "0;1>0;2"),
    ("0;1 0;2\n", {"delimiter": ";"}, "0>1 0:2"),
    ("a\tTeam 3\n", {"delimiter": "tab", "header": False}, "a>Team 3"),
    ("Away,Home,Score\na,b,2-1\n", {"columns": {"home": 1, "away": 2, "score": 3}}, "a>b"),
    ("Away,Home,Score\na,b,2-1\n", {"columns": {"home": 2, "away": 1, "score": 3}}, "b>a"),
    ("0,1,2,3\n1,0,1,0\n2,0,0,1\n3,1,0,0\n", {"header": True}, "1>2,2>3,3>1"),
    ("digraph { { edge [weight=2]; a -> b } b -> c; edge [weight=3] c -> a }", {"weighted": True}, "a>b:2,b>c,c>a:3"),
    ("a;b;1.234\n", {"decimal": "."}, "a>b:1234/1000"),
    ("a;b;1.234\n", {"decimal": ","}, "a>b:1234"),
    ("0 1 5\n1 0 2\n2 1 0\n", {"format": "matrix"}, "0=1,0>2:5,1>2:2,2>0:2,2>1"),
    ("0 1 5\n1 0 2\n2 1 0\n", {"format": "edgelist"}, "0>1:5,1>0:2,2"),
    ("0,1,5\n1,0,2\n2,1,0\n", {"format": "edgelist"}, "0>1:5,1>0:2,2"),
    ("a: b c\nb: c\n", {"format": "adjlist"}, "a>b,a>c,b>c"),
]


@pytest.mark.parametrize(
    ("text", "arcs"), EDGE_LISTS + TABLES + MATCHES + MATRICES + OTHERS, ids=lambda text: text[:40]
)
def test_a_layout_is_recognised_by_its_content(load, text, arcs):
    assert load(text).digraph == digraph(arcs)


@pytest.mark.parametrize(("text", "options", "arcs"), WITH_OPTIONS)
def test_an_option_settles_the_reading(load, text, options, arcs):
    assert load(text, **options).digraph == digraph(arcs)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("a b\nb b\n", "dropped 1 loop (line 2)"),
        ("a b\nb c\na b\na b\n", "dropped 2 repeated arcs (first on line 3); --weighted sums repeats"),
        ("a b 0\n", "dropped 1 arc of weight 0 (line 1)"),
        ("home,away,score\na,b,1-0\nb,a,\n", "skipped 1 unplayed fixture (first on line 3)"),
        ("home,away,hg,ag\na,b,1,0\nb,a,,\nc,a,NA,NA\n", "skipped 2 unplayed fixtures"),
        ("home,away,score\nOwls,b,1-0\nb,OWLS,1-0\n", "look alike"),
        ("from,to\nv,2.0\n2,3\n", "'2.0' and '2' look alike"),
        ("from,to\na,b\nTotal\n", "first 'Total' on line 3"),
        ("from,to\nBo,a\na,bo.\n", "'Bo' and 'bo.' look alike"),
        ("My graph\na b\nb c\n", "if it is a heading"),
        ("from,to,km\na,b,2\n", "the column 'km' is unused"),
        ("from,to,count\na,b,2\n", "took the weights from the column 'count'"),
        ("3 2\n0 1\n1 2\n", "skip it with --header"),
        ("u v\n0 1\n1 2\n", "skipped the title 'u v'"),
        ("3 6\n0 1\n1 2\n", "only 2 of 6 follow"),
        ("League,2024\n0,1\n1,2\n", "if it is a heading"),
        ("Graph 3\n0 1\n1 2\n", "if it is a heading"),
        ("a b 2\na b 2.0\n", "dropped 1 repeated arc"),
        ("graph { a -- b [weight=5]; b -- c }", "--weighted uses it"),
        (",a,b\na,5,1\nb,0,0\n", "dropped 1 loop on the diagonal"),
        ("digraph { a -> b [weight=5] }", "--unweighted"),
        ('{"nodes": ["a", "b"], "links": [{"source": "a", "target": "b"}]}', "does not say whether it is directed"),
    ],
)
def test_what_is_dropped_or_assumed_is_noted(load, text, note):
    assert note in "\n".join(load(text).notes)


def test_read_logs_its_notes(saved, caplog):
    with caplog.at_level("INFO", "layoutlab"):
        read(saved("a a\na b\n"))
    assert "dropped 1 loop" in caplog.text


def test_the_extension_settles_what_the_content_cannot(load):
    path = "3 2\n2\n1 3\n2\n"
    assert load(path, "path.metis").digraph == digraph("1=2,2=3")
    assert load(path, "path.txt").digraph == digraph("3>2,1>3")
    assert load(path, "path.graph").digraph == digraph("1=2,2=3")
    assert load("4 4 1\n1 2\n", "cmplib.csv").digraph == digraph("1=2,3,4")
    assert load("0 1 5\n1 0 2\n2 1 0\n", "arcs.edges").format == "edge list"


@pytest.mark.parametrize("file", ["input", "wrong.csv"])
@pytest.mark.parametrize("name", ["x{},{}", "{},{}", "({},{})", "({}, {})", "(({}, 0), {})", "a|{}|{}", "{};{}"])
@pytest.mark.parametrize("end", ["", " 1", " {}"])
def test_names_may_hold_a_delimiter_without_quotes(load, file, name, end):
    a, b, c = (name.format(*place) for place in [(0, 1), (0, 2), (1, 2)])
    assert load(f"{a} {b}{end}\n{b} {c}{end}\n", file).digraph == as_digraph([(a, b), (b, c)])
    assert load(f"{a} {b}{end}\n", file).digraph == as_digraph([(a, b)])


def test_names_with_commas_may_stand_under_a_header(load):
    assert load("from to weight\ns x0,1 2\nx0,1 t 3\n").digraph == as_digraph([("s", "x0,1", 2), ("x0,1", "t", 3)])


def test_drawing_hints_leave_the_petersen_graph_its_cutwidth(load):
    edges = (f"{u} -- {v}" + " [weight=5]" * (v == u + 5) for u, v in nx.petersen_graph().edges)
    assert cutwidth(load("graph {" + ";".join(edges) + "}").digraph) == 6


def test_a_file_of_many_graphs_yields_each(saved):
    readings = read_all(saved(">>graph6<<A_\n\n>>digraph6<<&AO\n:An\n"))
    assert [reading.digraph for reading in readings] == [digraph("0=1"), digraph("0>1"), digraph("0=1")]


def _with_text_labels(graph):
    model = as_digraph(graph)
    return model.relabelled(map(str, model.labels))


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("format", ["edgelist", "weighted_edgelist", "graphml", "gml", "pajek", "adjlist"])
def test_what_networkx_writes_is_read(tmp_path, format, directed):
    graph = nx.relabel_nodes(nx.gnp_random_graph(9, 0.5, seed=1, directed=directed), "v{}".format)
    if format != "adjlist":
        nx.set_edge_attributes(graph, {edge: 0.25 * (1 + at) for at, edge in enumerate(graph.edges)}, "weight")
    getattr(nx, f"write_{format}")(graph, tmp_path / "graph")
    untold = not directed and "list" in format
    assert read(tmp_path / "graph", undirected=untold) == as_digraph(graph)


@pytest.mark.parametrize("n", [0, 1, 2, 8, 62, 63, 70])
@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graph6_agrees_with_networkx(load, encode, n):
    graph = nx.gnp_random_graph(n, 0.3, seed=n)
    assert load(encode(graph, header=False)).digraph == _with_text_labels(graph)


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("kind", [np.array, scipy.sparse.coo_array])
def test_what_scipy_and_numpy_write_is_read(load, kind, symmetric):
    cells = np.random.default_rng(0).integers(0, 4, (6, 6)) / 4
    cells = cells + cells.T if symmetric else cells
    market, plain = io.BytesIO(), io.BytesIO()
    scipy.io.mmwrite(market, kind(cells))
    np.savetxt(plain, cells)
    assert load(market.getvalue(), weighted=True).digraph == as_digraph(cells).relabelled("123456")
    assert load(plain.getvalue()).digraph == _with_text_labels(cells)
