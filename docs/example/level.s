; The level of night.tmx: drawing it as it scrolls, its solid tiles, and its objects.
; ff2level(1) describes these tables.

ROWS        = 15
ROW_BYTES   = 10                ; an object is five words: type, x, y, width and height
ROBOT       = 1                 ; the classes of the objects, in alphabetical order
STAR        = 2

.zeropage
camera: .res 2
column: .res 1                  ; a column of tiles, and what `gather` found for it
strip:  .res 2 * ROWS
shades: .res 8
cells:  .res 2
row:    .res 1
spot:   .res 2                  ; the x that `solid_at` takes
object: .res 1                  ; a place in `objects`

.code
metatiles:  .incbin "build/night.meta"
solid:      .incbin "build/night.solid"
objects:    .incbin "build/night.objects"
grid:       .incbin "build/night.grid"
COLUMNS     = (* - grid) / ROWS
.assert COLUMNS = 64, error, "the level must be 64 by 15 cells"

column_low:
    .repeat COLUMNS, i
        .byte <(grid + ROWS * i)
    .endrepeat
column_high:
    .repeat COLUMNS, i
        .byte >(grid + ROWS * i)
    .endrepeat

cell:   lda column_low, x       ; gives the metatile of column X and row Y in A
        sta cells
        lda column_high, x
        sta cells+1
        lda (cells), y
        rts

lookup: jsr cell                ; points `source` at the five bytes of that metatile
        sta source
        ldy #0
        sty source+1
    .repeat 2
        asl
        rol source+1
    .endrepeat
        adc source
        bcc :+
        inc source+1
        clc
:       adc #<metatiles
        sta source
        lda source+1
        adc #>metatiles
        sta source+1
        rts

gather: and #2 * COLUMNS - 1    ; fills `strip` and `shades` for the column of tiles in A
        sta column
        set row, ROWS - 1
@tiles: lda column
        lsr
        tax
        ldy row
        jsr lookup
        lda row
        asl
        tax
        lda column
        and #1
        tay
        lda (source), y
        sta strip, x
        iny
        iny
        lda (source), y
        sta strip+1, x
        dec row
        bpl @tiles

        set row, ROWS - 1       ; an attribute byte has 2x2 sub-palettes, the last in its high bits
@areas:
    .repeat 2, side
        lda column
        lsr
        ora #1
        eor #side
        tax
        ldy row
        jsr lookup
        lda row
        lsr
        tax
        lda shades, x
        asl
        asl
        ldy #4
        ora (source), y
        sta shades, x
    .endrepeat
        dec row
        bpl @areas
        rts

flush:  lda column              ; copies those into the two name tables, which lie side by side
        and #32
    .repeat 3
        lsr
    .endrepeat
        ora #$20
        sta PPU_ADDRESS
        ora #$03
        tay
        lda column
        and #31
        sta PPU_ADDRESS
    .repeat 2 * ROWS, i
        ldx strip + i
        stx PPU_DATA
    .endrepeat
        lsr
        lsr
        ora #$c0
        clc
    .repeat 8, i
        sty PPU_ADDRESS
        sta PPU_ADDRESS
        ldx shades + i
        stx PPU_DATA
        adc #8
    .endrepeat
        rts

solid_at:                       ; gives 0 in A unless the pixel at `spot` and A is in a solid tile
    .repeat 4
        lsr
    .endrepeat
        tay
        lda spot+1
        cmp #COLUMNS / 16
        bcs @end                ; so is all that lies outside the level
        sta cells
        lda spot
    .repeat 4
        lsr cells
        ror
    .endrepeat
        tax
        jsr cell
        tax
        lda solid, x
@end:   rts

find:   tay                     ; moves `object` and X on to the next object of the type in A
@next:  lda object
        clc
        adc #ROW_BYTES
        tax
        lda objects, x
        bne :+
        tax                     ; the type 0 ends the table
:       stx object
        tya
        cmp objects, x
        bne @next
        rts
