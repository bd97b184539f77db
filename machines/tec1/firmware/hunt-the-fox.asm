; Hunt the Fox, the game that Talking Electronics sketched and left to its readers.
;
; The lit LED is the pack of hounds, and a fox hides under another. Find it in few moves:
;
;           2               After each move the digits say Hot (nearer) or Cold (further),
;         -   5             and the speaker steps up or down: the higher, the nearer.
;           0               A step off the 8x8 is answered with Edge. GO starts another hunt.

        include "tec1.inc"

KEY_LEFT        equ KEY_MINUS
KEY_RIGHT       equ 5
KEY_UP          equ 2
KEY_DOWN        equ 0
HEAD_START      equ 4           ; the fewest steps between hounds and fox at the start

NO_CLUE         equ 0           ; what the latest step has told the player
NEARER          equ 1
FURTHER         equ 2
FENCED          equ 3
CAUGHT          equ 4

        org 0800h
start:  ld sp,STACK_TOP
        call forget_key
        ld a,99h
        ld (best),a
new_game:
        xor a
        ld (moves),a
        ld (latest_clue),a
hide:   ld hl,hounds            ; and the fox after them
        ld b,4
place:  call random
        and 7
        ld (hl),a
        inc hl
        djnz place
        call measure
        cp HEAD_START
        jr c,hide
        ld hl,hunt_text
        call draw
        ld a,(distance)
        call sound_distance

choose: call wait_key
        ld hl,(hounds)          ; L is the column, H the row from the top
        cp KEY_GO
        jr z,new_game
        cp KEY_LEFT
        jr z,left
        cp KEY_RIGHT
        jr z,right
        cp KEY_UP
        jr z,up
        cp KEY_DOWN
        jr nz,choose
        inc h
        jr step
up:     dec h
        jr step
left:   dec l
        jr step
right:  inc l
step:   ld a,h
        or l
        cp 8
        jr c,in_field
        ld a,FENCED             ; no move is made, and none counted
        ld hl,fence_text
        call tell
        ld hl,fence_tune
        call play
        jr choose

in_field:
        ld (hounds),hl
        call count_move
        ld a,(distance)
        push af
        call measure
        pop bc                  ; B is the distance before
        or a
        jr z,caught
        push bc
        cp b
        ld a,NEARER
        ld hl,hot_text
        jr c,clue
        ld a,FURTHER
        ld hl,cold_text
clue:   call tell
        pop af
        call sound_distance
        ld a,(distance)
        call sound_distance
        jp choose

caught: ld a,(moves)
        ld hl,best
        cp (hl)
        jr nc,celebrate
        ld (hl),a
celebrate:
        ld a,CAUGHT
        ld (latest_clue),a
        ld hl,hunting_tune
flash:  push hl                 ; one phrase with the whole 8x8 lit, the next with the fox alone
        ld hl,end_text
        call draw
        ld a,0FFh
        call fill
        pop hl
        call play
        push hl
        ld hl,end_text
        call draw
        pop hl
        call play
        ld a,i                  ; GO cuts the tune short
        cp KEY_GO
        jr z,scores
        ld a,(hl)
        or a
        jr nz,flash

scores: ld hl,end_text          ; this hunt's score and the best, by turns
        ld a,(moves)
        call linger
        jp z,new_game
        ld hl,best_text
        ld a,(best)
        call linger
        jp z,new_game
        jr scores

; Show the text at HL and the number in A for a while. Returns Z at once if GO is pressed.
linger: call announce
        ld b,150
lingering:
        push bc
        call poll_key
        pop bc
        cp KEY_GO
        ret z
        djnz lingering
        ret

; Put the number of steps from hounds to fox in `distance` and in A.
measure:
        ld hl,(hounds)
        ld de,(fox)
        ld a,l
        sub e
        call magnitude
        ld b,a
        ld a,h
        sub d
        call magnitude
        add a,b
        ld (distance),a
        ret

magnitude:
        ret p
        neg
        ret

; Sound the note for the distance in A.
sound_distance:
        ld b,a
        add a,a
        add a,a
        add a,b
        add a,SOUNDING+16
        ld c,a
        ld a,6
        jp show

; Keep the clue in A, and go on to show its text.
tell:   ld (latest_clue),a

; Show the text at HL with the moves, and the hounds on the 8x8.
draw:   ld a,(moves)
        call announce
        xor a
        call fill
        ld de,(hounds)
        ld b,e
        inc b
        scf                     ; A is still 0: rotate this bit in, as far as the column
to_column:
        rla
        djnz to_column
        ld e,d
        ld d,0
        ld hl,rows
        add hl,de
        ld (hl),a
        ret

hounds: db 0,0                  ; column, row
fox:    db 0,0
distance:
        db 0
best:   db 0
latest_clue:
        db NO_CLUE

hunt_text:
        db LETTER_H,LETTER_U,LETTER_N,LETTER_T
hot_text:
        db LETTER_H,LETTER_O,LETTER_T,0
cold_text:
        db LETTER_C,LETTER_O,LETTER_L,LETTER_D
fence_text:
        db LETTER_E,LETTER_D,LETTER_G,LETTER_E
end_text:
        db LETTER_E,LETTER_N,LETTER_D,0
best_text:
        db LETTER_B,LETTER_E,LETTER_S,LETTER_T

fence_tune:
        db NOTE_C4,4, 0
hunting_tune:                   ; a horn's open notes, in pairs of phrases, then an empty one
        db NOTE_G4,10, NOTE_C5,24, 0
        db QUIET,3, NOTE_C5,12, NOTE_E5,30, 0
        db NOTE_C5,13, NOTE_E5,30, 0
        db QUIET,3, NOTE_E5,15, NOTE_G5,36, 0
        db NOTE_E5,16, NOTE_G5,20, NOTE_E5,16, 0
        db NOTE_C5,13, NOTE_G4,20, NOTE_C5,70, 0
        db 0

        include "game.inc"

        end start
