; What the games share: a scan that can sing, tunes, keys, a score and luck.

SLOT_OVERHEAD   equ 218         ; T-states of a slot in `show`, besides its delay of 13 a count
SOUNDING        equ SPEAKER     ; added to a slot's delay, makes it a note
QUIET           equ 60          ; the delay of a silent slot: 125 scans a second at 1 MHz

; Notes, in tune at 1 MHz. A slot is half a cycle of the note, given here in microseconds.
NOTE_C4         equ SOUNDING+127                            ; the longest slot there is: 268 Hz
NOTE_E4         equ SOUNDING+(1515-SLOT_OVERHEAD+6)/13      ; 330 Hz
NOTE_G4         equ SOUNDING+(1276-SLOT_OVERHEAD+6)/13      ; 392 Hz
NOTE_C5         equ SOUNDING+(956-SLOT_OVERHEAD+6)/13       ; 523 Hz
NOTE_D5         equ SOUNDING+(852-SLOT_OVERHEAD+6)/13       ; 587 Hz
NOTE_E5         equ SOUNDING+(759-SLOT_OVERHEAD+6)/13       ; 659 Hz
NOTE_G5         equ SOUNDING+(638-SLOT_OVERHEAD+6)/13       ; 784 Hz
NOTE_A5         equ SOUNDING+(568-SLOT_OVERHEAD+6)/13       ; 880 Hz
NOTE_C6         equ SOUNDING+(478-SLOT_OVERHEAD+6)/13       ; 1047 Hz

LETTER_B        equ SEG_C+SEG_D+SEG_E+SEG_F+SEG_G
LETTER_C        equ SEG_A+SEG_D+SEG_E+SEG_F
LETTER_D        equ SEG_B+SEG_C+SEG_D+SEG_E+SEG_G
LETTER_E        equ SEG_A+SEG_D+SEG_E+SEG_F+SEG_G
LETTER_G        equ SEG_A+SEG_C+SEG_D+SEG_E+SEG_F
LETTER_H        equ SEG_B+SEG_C+SEG_E+SEG_F+SEG_G
LETTER_L        equ SEG_D+SEG_E+SEG_F
LETTER_N        equ SEG_C+SEG_E+SEG_G
LETTER_O        equ SEG_C+SEG_D+SEG_E+SEG_G
LETTER_S        equ SEG_A+SEG_C+SEG_D+SEG_F+SEG_G
LETTER_T        equ SEG_D+SEG_E+SEG_F+SEG_G
LETTER_U        equ SEG_C+SEG_D+SEG_E
LETTER_Y        equ SEG_B+SEG_C+SEG_D+SEG_F+SEG_G

; Scan the displays A times, with slots of the delay or note in C.
; Each of a scan's eight slots lights one row of the 8x8 and one digit, and can flip the speaker,
; so the picture stays up while a tune plays. Changes A, B, DE and HL.
show:   ld l,a
        ld h,0
        add hl,hl
        add hl,hl
        add hl,hl
        ex de,hl                ; the number of slots
        ld hl,digit_selects
slot:   ld a,c
        or 0FFh-SPEAKER
        and (hl)
        out (DIGIT_PORT),a
        set 3,l                 ; to `digits`
        ld a,(hl)
        out (SEGMENT_PORT),a
        set 4,l                 ; to `rows`
        ld a,(hl)
        out (COLUMN_PORT),a
        out (COLUMN_PORT_2),a
        res 3,l                 ; to `row_selects`
        ld a,(hl)
        out (ROW_PORT),a
        out (ROW_PORT_2),a
        ld b,c
        res 7,b
glow:   djnz glow
        xor a                   ; all dark before anything changes, or it would ghost
        out (SEGMENT_PORT),a
        out (ROW_PORT),a
        out (ROW_PORT_2),a
        ld a,l
        inc a
        and 7
        ld l,a
        dec de
        ld a,d
        or e
        jr nz,slot
        ret

; Play the tune at HL, and leave HL behind it. A tune is pairs of a note and its length in scans, then 0.
play:   ld a,(hl)
        inc hl
        or a
        ret z
        ld c,a
        ld a,(hl)
        inc hl
        push hl
        call show
        pop hl
        jr play

; Scan once. Returns Z if no key has come, else its code in A.
poll_key:
        ld c,QUIET
        ld a,1
        call show
        ld hl,NOISE             ; how long the player takes is the best luck there is
        inc (hl)
        ld a,i
        cp NO_KEY
        ret z
forget_key:
        push af
        ld a,NO_KEY
        ld i,a
        pop af
        ret

wait_key:
        call poll_key
        jr z,wait_key
        ret

; Show the four letters at HL, and after them the decimal number in A. Changes A, BC, DE and HL.
announce:
        ld de,digits
        ld bc,4
        ldir
        ex de,hl
        cp 10h
        jr nc,put_byte
        ld (hl),0
        inc hl
        jr put_digit

        include "digits.inc"

; Add one to `moves`, which is decimal and stops at 99.
count_move:
        ld a,(moves)
        add a,1
        daa
        ret c
        ld (moves),a
        ret

; Set every row of the 8x8 to A. Changes B and HL.
fill:   ld hl,rows
        ld b,8
fill_row:
        ld (hl),a
        inc hl
        djnz fill_row
        ret

        include "random.inc"

moves:  db 0

; Four tables of a byte a slot. They start a page, so that `show` can hop between them by bits of L.
        org 100h*(($+0FFh)/100h)
digit_selects:
        db 20h+SPEAKER,10h,08h+SPEAKER,04h,02h+SPEAKER,01h,SPEAKER,0
digits: db 0,0,0,0,0,0,0,0      ; from the left; the last two slots have no digit
row_selects:
        db 80h,40h,20h,10h,08h,04h,02h,01h
rows:   db 0,0,0,0,0,0,0,0      ; from the top
