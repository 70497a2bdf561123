# Orders for a drawing robot.
%include robot.tokens
%
<orders>          ::= BEGIN <steps> END
<steps>           **= <step> +SEMI
<step>:Move       ::= MOVE <NUMBER>distance
<step>:Turn       ::= TURN <side>
<step>:Repeat     ::= REPEAT <NUMBER>:times <orders>
<step>:Write      ::= QUOTE <text> QUOTE     # the lines between two quote marks
<side>:Left       ::= LEFT
<side>:Right      ::= RIGHT
<side>:Around     ::=
<text>            **= <>
% Java
Move
%%%
    // A divider in here is code:
%
%%%
