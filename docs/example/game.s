; Fly the robot to the star with the pad. Everything that is drawn comes from build/.

PPU_CONTROL = $2000
PPU_MASK    = $2001
PPU_STATUS  = $2002
PPU_SCROLL  = $2005
PPU_ADDRESS = $2006
PPU_DATA    = $2007
OAM_DMA     = $4014
PAD         = $4016
OAM         = $0200             ; four bytes a sprite: y, tile, sub-palette, x

.segment "HEADER"
        .byte "NES", $1a, 1, 1
.segment "BACKGROUND"
        .incbin "build/night.chr"
.segment "SPRITES"
        .incbin "build/robot.chr"
        .incbin "build/star.chr"
.segment "VECTORS"
        .word frame, reset, frame

.zeropage
robot:  .res 2                  ; x, then y
star:   .res 2
source: .res 2

.code
map:    .incbin "build/night.nam"
sky:    .incbin "build/night.pal"
actors: .incbin "build/robot.pal"
        .incbin "build/star.pal"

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

.macro steer axis, step         ; if the pad's next button is down
        lda PAD
        lsr
        bcc :+
        step robot+axis
:
.endmacro

.macro draw actor, number       ; 16x16 pixels are four sprites
    .repeat 4, part
        clc
        lda actor+1
        adc #8 * (part / 2)
        sta OAM + 16*number + 4*part
        set OAM + 16*number + 4*part + 1, 4*number + part
        set OAM + 16*number + 4*part + 2, number
        clc
        lda actor
        adc #8 * (part & 1)
        sta OAM + 16*number + 4*part + 3
    .endrepeat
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
        upload actors, 8, $3f10 ; first, as its entry 0 is also the sky's
        upload sky, actors - sky, $3f00
    .repeat 4, page
        upload map + 256*page, 256, $2000 + 256*page
    .endrepeat
        lda #$ff                ; unused sprites go below the screen
:       sta OAM, x
        inx
        bne :-
        set robot, 64
        set robot+1, 191
        set star, 160
        set star+1, 111
        set PPU_CONTROL, $88    ; call `frame` after each picture; sprites use the second table
:       jmp :-

copy:   ldy #0
:       lda (source), y
        sta PPU_DATA
        iny
        dex
        bne :-
        rts

frame:  set OAM_DMA, >OAM
        set PPU_SCROLL, 0
        sta PPU_SCROLL
        set PPU_MASK, $1e
        set PAD, 1
        set PAD, 0
    .repeat 4                   ; A, B, Select and Start
        lda PAD
    .endrepeat
        steer 1, dec
        steer 1, inc
        steer 0, dec
        steer 0, inc
    .repeat 2, axis             ; is the robot within 12 pixels of the star?
        sec
        lda robot+axis
        sbc star+axis
        clc
        adc #12
        cmp #24
        bcs show
    .endrepeat
    .repeat 2, axis             ; then the star jumps
        clc
        lda star+axis
        adc #83 - 32*axis
        and #$bf
        sta star+axis
    .endrepeat
show:   draw robot, 0
        draw star, 1
        rti
