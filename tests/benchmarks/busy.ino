// Never waits: it sorts and works out sines, and between them scans four digits on the pins 2 to 13.
const byte SHAPES[] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F};
int numbers[12];
byte digit;

void sort() {
  for (byte next = 1; next < 12; next++)
    for (byte at = next; at && numbers[at - 1] > numbers[at]; at--) {
      int kept = numbers[at];
      numbers[at] = numbers[at - 1];
      numbers[at - 1] = kept;
    }
}

void setup() {
  for (byte pin = 2; pin <= 13; pin++) pinMode(pin, OUTPUT);
}

void loop() {
  for (byte at = 0; at < 12; at++) numbers[at] = random(1000);
  sort();
  byte shape = SHAPES[(int)(5 + 4.9 * sin(millis() / 1000.0 + numbers[6] / 1e4))];
  digitalWrite(10 + digit, HIGH);
  digit = (digit + 1) % 4;
  for (byte segment = 0; segment < 8; segment++) digitalWrite(2 + segment, shape >> segment & 1);
  digitalWrite(10 + digit, LOW);
}
