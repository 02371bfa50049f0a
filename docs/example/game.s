; Walk the robot to the star with the pad. Everything that is drawn comes from build/.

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

GROUND      = 208
STAND       = 0                 ; the tags of robot.aseprite, in order
WALK        = 1

.segment "HEADER"
        .byte "NES", $1a, 1, 1
.segment "BACKGROUND"
        .incbin "build/night.chr"
.segment "SPRITES"
tiles:  .incbin "build/robot.chr"
        .res 128 * 16 - (* - tiles)
        .incbin "build/star.chr"
.segment "VECTORS"
        .word frame, reset, frame

.zeropage
robot:  .res 1                  ; its x
facing: .res 1                  ; 0, or FLIP for left
action: .res 1                  ; the animation that it plays
step:   .res 1                  ; how many frames into that it is
ticks:  .res 1                  ; how long that frame has been shown
star:   .res 1
source: .res 2
left:   .res 1                  ; what `draw` takes
top:    .res 1
flip:   .res 1
count:  .res 1

.code
map:    .incbin "build/night.nam"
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
    .repeat 4, page
        upload map + 256*page, 256, $2000 + 256*page
    .endrepeat
        jsr hide
        set robot, 64
        set star, 160
        set facing, 0
        jsr play
        set PPU_CONTROL, $88    ; call `frame` after each picture; sprites use the second table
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

frame:  set OAM_DMA, >OAM
        set PPU_SCROLL, 0
        sta PPU_SCROLL
        set PPU_MASK, $1e
        set PAD, 1
        set PAD, 0
    .repeat 6                   ; A, B, Select, Start, Up and Down
        lda PAD
    .endrepeat
        ldy #STAND
        lda PAD
        lsr
        bcc :+
        dec robot
        set facing, FLIP
        ldy #WALK
:       lda PAD
        lsr
        bcc :+
        inc robot
        set facing, 0
        ldy #WALK
:       tya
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

touch:  sec                     ; if the robot is within 12 pixels of the star, the star jumps
        lda robot
        sbc star
        clc
        adc #12
        cmp #24
        bcs show
        lda star
        adc #83
        and #$bf
        sta star

show:   jsr locate
        lda frames + 2, y
        sta count
        lda frames, y
        asl
        asl
        tay
        lda robot
        sta left
        lda facing
        sta flip
        set top, GROUND - 24 - 1 ; a sprite appears one line lower than its y
        ldx #0
        jsr draw
        lda star
        sta left
        set flip, 0
        set top, GROUND - 32 - 1
        set count, (shape_end - shape) / 4
        ldy #shape - pieces
        jsr draw
        jsr hide
        rti
