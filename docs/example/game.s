; Walk the robot to the stars with the pad, and jump with A. All that is drawn comes from build/.

PPU_CONTROL = $2000
PPU_MASK    = $2001
PPU_STATUS  = $2002
PPU_SCROLL  = $2005
PPU_ADDRESS = $2006
PPU_DATA    = $2007
OAM_DMA     = $4014
PAD         = $4016
OAM         = $0200             ; four bytes a sprite: y, tile, attributes, x
FLIP        = $40               ; the attribute that mirrors a sprite

JUMP        = 26                ; the ticks for which the robot rises
STAND       = 0                 ; the tags of robot.aseprite, in order
WALK        = 1

.segment "HEADER"
        .byte "NES", $1a, 1, 1, 1 ; the last 1 puts the name tables side by side
.segment "BACKGROUND"
        .incbin "build/night.chr"
.segment "SPRITES"
tiles:  .incbin "build/robot.chr"
        .res 128 * 16 - (* - tiles)
        .incbin "build/star.chr"
.segment "VECTORS"
        .word frame, reset, frame

.zeropage
robot:  .res 3                  ; its x in the level, as a word, and its y
rising: .res 1                  ; the ticks that are left of its jump
facing: .res 1                  ; 0, or FLIP for left
action: .res 1                  ; the animation that it plays
step:   .res 1                  ; how many frames into that it is
ticks:  .res 1                  ; how long that frame has been shown
star:   .res 3
side:   .res 1                  ; the next column to draw, in tiles from the left of the screen
source: .res 2
left:   .res 1                  ; what `draw` takes
top:    .res 1
flip:   .res 1
count:  .res 1

.code
sky:    .incbin "build/night.pal"
actors: .incbin "build/robot.pal"
        .incbin "build/star.pal"
; ff2sprite(1) describes these tables.
anims:  .incbin "build/robot.anims"
frames: .incbin "build/robot.frames"
pieces: .incbin "build/robot.pieces"
shape:  .incbin "build/star.pieces"
shape_end:

.macro set place, value
        lda #value
        sta place
.endmacro

.macro upload from, length, to  ; copies bytes into video memory
        set PPU_ADDRESS, >(to)
        set PPU_ADDRESS, <(to)
        set source, <(from)
        set source+1, >(from)
        ldx #<(length)
        jsr copy
.endmacro

.macro place actor, type        ; puts an actor where the level's next object of a type is
        lda #type
        jsr find
    .repeat 3, i
        lda objects + 2 + i, x
        sta actor + i
    .endrepeat
.endmacro

.macro add to, from, value      ; of words
        clc
        lda from
        adc #<(value)
        sta to
        lda from+1
        adc #>(value)
        sta to+1
.endmacro

.macro walk by                  ; moves the robot by a pixel, unless a solid tile is in the way
        .local free
        add robot, robot, by
        jsr blocked
        beq free
        add robot, robot, -(by)
free:
.endmacro

.include "level.s"

reset:  sei
        ldx #$ff
        txs
        set PPU_CONTROL, 0
        sta PPU_MASK
    .repeat 3                   ; the picture processor needs two whole frames to wake
:       bit PPU_STATUS
        bpl :-
    .endrepeat
        upload actors, 12, $3f10 ; first, as its entry 0 is also the sky's
        upload sky, actors - sky, $3f00
        jsr hide
        set PPU_CONTROL, $04    ; from now on, video memory is written downwards
        set object, 0
        sta camera
        sta camera+1
        sta rising
        sta facing
        jsr play
        set side, 33
        place robot, ROBOT
        place star, STAR
        set count, 63
:       lda count
        jsr gather
        jsr flush
        dec count
        bpl :-
        set PPU_CONTROL, $8c    ; call `frame` after each picture; sprites use the second table
:       jmp :-

copy:   ldy #0
:       lda (source), y
        sta PPU_DATA
        iny
        dex
        bne :-
        rts

hide:   lda #$ff                ; moves the sprites from X on below the screen
:       sta OAM, x
        inx
        bne :-
        rts

play:   sta action              ; starts the animation in A
        set step, 0
        sta ticks
        rts

locate: lda action              ; gives the robot's place in `anims` in X, and in `frames` in Y
        asl
        asl
        tax
        lda anims, x
        adc step
        asl
        asl
        asl
        tay
        rts

draw:   lda pieces + 1, y       ; copies `count` pieces from Y on into the sprites from X on
        clc
        adc top
        sta OAM, x
        lda pieces + 2, y
        sta OAM + 1, x
        lda pieces + 3, y
        eor flip
        sta OAM + 2, x
        lda pieces, y
        bit flip
        bvc :+
        eor #$ff                ; in a mirrored frame 16 pixels wide, x becomes 8 - x
        clc
        adc #9
:       clc
        adc left
        sta OAM + 3, x
    .repeat 4
        inx
        iny
    .endrepeat
        dec count
        bne draw
        rts

blocked:                        ; clears the zero flag if the robot, of 16x24, is in a solid tile
    .repeat 2, across
        add spot, robot, 15 * across
      .repeat 3, down
        lda robot+2
        clc
        adc #23 * down / 2
        jsr solid_at
        beq :+
        rts
:
      .endrepeat
    .endrepeat
        rts

frame:  set OAM_DMA, >OAM
        jsr flush
        lda camera+1
        and #1
        ora #$8c
        sta PPU_CONTROL
        lda camera
        sta PPU_SCROLL
        set PPU_SCROLL, 0
        set PPU_MASK, $1e
        set PAD, 1
        set PAD, 0

        ldy #2                  ; rise or fall, and jump if the robot stands and A is down
        lda rising
        beq :+
        dec rising
        ldy #<-2
:       lda robot+2
        pha
        tya
        clc
        adc robot+2
        sta robot+2
        jsr blocked
        tay
        pla
        cpy #0
        beq @air
        sta robot+2
        lda rising
        bne @air
        lda PAD
        lsr
        bcc @rest
        set rising, JUMP
        bne @rest
@air:   lda PAD
@rest:
    .repeat 5                   ; B, Select, Start, Up and Down
        lda PAD
    .endrepeat
        set count, STAND
        lda PAD
        lsr
        bcc right
        walk -1
        set facing, FLIP
        set count, WALK
right:  lda PAD
        lsr
        bcc act
        walk 1
        set facing, 0
        set count, WALK
act:    lda count
        cmp action
        beq :+
        jsr play

:       jsr locate              ; go on to the next frame when this one's time is up
        inc ticks
        lda frames + 3, y
        cmp ticks
        bcs touch
        set ticks, 1
        inc step
        lda step
        cmp anims + 2, x
        bcc touch
        set step, 0

touch:  lda robot+2             ; if the robot is at the star, the next star appears
        sec
        sbc star+2
        clc
        adc #20
        cmp #32
        bcs follow
        add spot, robot, 12
        sec
        lda spot
        sbc star
        tax
        lda spot+1
        sbc star+1
        bne follow
        cpx #24
        bcs follow
        place star, STAR

follow: add spot, robot, -120   ; keep the robot in the middle, but for the level's ends
        ldx spot
        tay
        bpl :+
        ldx #0
        txa
:       cmp #COLUMNS / 16 - 1
        bcc :+
        ldx #0
:       stx camera
        sta camera+1
        sta spot                ; get ready a column just off the screen, on each side in turn
        lda camera
    .repeat 3
        lsr spot
        ror
    .endrepeat
        clc
        adc side
        jsr gather
        lda side
        eor #33 ^ <-2
        sta side

show:   jsr locate
        lda frames + 2, y
        sta count
        lda frames, y
        asl
        asl
        tay
        lda robot
        sec
        sbc camera
        sta left
        lda facing
        sta flip
        ldx robot+2
        dex                     ; a sprite appears one line lower than its y
        stx top
        ldx #0
        jsr draw
        lda star
        sec
        sbc camera
        sta left
        lda star+1
        sbc camera+1
        bne @done               ; the star is off the screen
        lda left
        cmp #256 - 16 + 1
        bcs @done
        set flip, 0
        ldy star+2
        dey
        sty top
        set count, (shape_end - shape) / 4
        ldy #shape - pieces
        jsr draw
@done:  jsr hide
        rti
