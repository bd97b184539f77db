; Magic Square, to the rules of Jim Robertson's game in Talking Electronics.
;
; The 8x8 shows three rows of three cells. Light the eight around the edge and leave the centre dark.
; Each of the keys 6 A E / 5 9 D / 4 8 C flips its own cell and some beside it. GO deals again.

        include "tec1.inc"

; A row of cells is kept as the 8x8 shows it.
LEFT    equ 00000011b
MIDDLE  equ 00011000b
RIGHT   equ 11000000b
ALL     equ LEFT+MIDDLE+RIGHT

        org 0800h
start:  ld sp,STACK_TOP
        call forget_key
new_game:
        xor a
        ld (moves),a
deal:   ld hl,board
        ld b,3
deal_row:
        call random
        and 01001001b           ; a random bit for each cell...
        ld c,a
        add a,a                 ; ...made two LEDs wide
        or c
        ld (hl),a
        inc hl
        djnz deal_row
        call solved
        jr z,deal
        ld hl,board             ; keep the deal, against which a win can be measured
        ld de,dealt
        ld bc,3
        ldir
        ld hl,deal_tune

; Show the board and the moves, and play the tune at HL.
next_move:
        push hl
        call draw
        ld hl,no_text
        ld a,(moves)
        call announce
        pop hl
        call play

choose: call wait_key
        cp KEY_GO
        jr z,new_game
        ld hl,keys
        ld de,KEY_SIZE
        ld b,9
find:   cp (hl)
        jr z,flip
        add hl,de
        djnz find
        jr choose

flip:   ld de,board
        ld b,3
flip_row:
        inc hl
        ld a,(de)
        xor (hl)
        ld (de),a
        inc de
        djnz flip_row
        inc hl                  ; the key's beep
        push hl
        call count_move
        call solved
        pop hl
        jr nz,next_move

        ld hl,won_text
        ld a,(moves)
        call announce
        ld hl,winning_tune
flash:  push hl                 ; the square for one phrase, darkness for the next
        call draw
        pop hl
        call play
        ld a,(hl)
        or a
        jr z,won
        ld a,i                  ; GO cuts the tune short
        cp KEY_GO
        jr z,won
        push hl
        xor a
        call fill
        pop hl
        call play
        jr flash
won:    call wait_key
        cp KEY_GO
        jr nz,won
        jp new_game

; Returns Z if the board is the magic square.
solved: ld a,(board)
        cp ALL
        ret nz
        ld a,(board+1)
        cp LEFT+RIGHT
        ret nz
        ld a,(board+2)
        cp ALL
        ret

; Copy the board to the 8x8, each row of cells two LEDs high with a gap below.
draw:   xor a
        call fill
        ld de,board
        ld hl,rows
        ld b,3
draw_row:
        ld a,(de)
        inc de
        ld (hl),a
        inc hl
        ld (hl),a
        inc hl
        inc hl
        djnz draw_row
        ret

board:  db 0,0,0                ; from the top
dealt:  db 0,0,0

; Each key: its code, what it flips in the top, middle and bottom rows, and its beep.
KEY_SIZE equ 7
keys:   db 06h, LEFT+MIDDLE,  LEFT,         0,            NOTE_G5,8,0
        db 0Ah, ALL,          MIDDLE,       0,            NOTE_A5,9,0
        db 0Eh, MIDDLE+RIGHT, RIGHT,        0,            NOTE_C6,10,0
        db 05h, LEFT,         LEFT+MIDDLE,  LEFT,         NOTE_C5,5,0
        db 09h, MIDDLE,       ALL,          MIDDLE,       NOTE_D5,6,0
        db 0Dh, RIGHT,        MIDDLE+RIGHT, RIGHT,        NOTE_E5,7,0
        db 04h, 0,            LEFT,         LEFT+MIDDLE,  NOTE_C4,3,0
        db 08h, 0,            MIDDLE,       ALL,          NOTE_E4,3,0
        db 0Ch, 0,            RIGHT,        MIDDLE+RIGHT, NOTE_G4,4,0

no_text:
        db 0,0,0,0
won_text:
        db LETTER_Y,LETTER_E,LETTER_S,0

deal_tune:
        db NOTE_G4,3, NOTE_C5,4, 0
winning_tune:                   ; phrases, then an empty one
        db NOTE_C5,16, NOTE_E5,20, 0
        db NOTE_G5,36, 0
        db NOTE_D5,18, NOTE_G5,24, 0
        db NOTE_A5,40, 0
        db NOTE_E5,20, NOTE_A5,27, 0
        db NOTE_G5,36, 0
        db NOTE_C6,120, 0
        db 0

        include "game.inc"

        end start
