/** Solidity that covers what the compiler does with storage, memory and calldata. It builds under 0.7 and 0.8. */
export const ZOO = `pragma abicoder v2;
contract Zoo {
  enum Mood { Calm, Busy, Done }
  struct Record { uint128 amount; int64 delta; bool open; Mood mood; address owner; bytes4 tag; uint256[] history; }
  struct Point { uint256 x; uint256 y; }

  uint8 small; int16 tilt; address keeper; bool flag;
  mapping(address => Record) records;
  mapping(uint256 => mapping(bytes4 => int256)) grid;
  mapping(string => uint256) byName;
  uint256[] numbers;
  uint16[] shorts;
  address[] members;
  Point[] points;
  uint256[3][2] matrix;
  uint8[40] digits;
  string title;
  bytes blob;

  function setPacked(uint8 a, int16 b, bool c) external { small = a; if (c) tilt = b; flag = !flag; }
  function getPacked() external view returns (uint8, int16, address, bool) { return (small, tilt, keeper, flag); }
  function setKeeper(address who) external payable { keeper = who; }
  function open(address who, uint128 amount, int64 delta, bytes4 tag) external {
    Record storage record = records[who];
    record.amount += amount; record.delta = delta; record.open = true; record.mood = Mood.Busy; record.tag = tag;
    record.history.push(amount);
  }
  function close(address who) external { delete records[who]; }
  function either(address a, address b, bool first) external returns (int64) {
    Record storage record = first ? records[a] : records[b];
    record.owner = msg.sender;
    return record.delta / 2;
  }
  function history(address who) external view returns (uint256[] memory) { return records[who].history; }
  function mark(uint256 row, bytes4 column, int256 value) external { grid[row][column] -= value; grid[7][0x01020304] = 1; }
  function name(string calldata key, uint256 value) external returns (uint256) { byName[key] = value; return byName["a"]; }
  function push(uint256 value) external { numbers.push(value); shorts.push(uint16(value)); members.push(msg.sender); points.push(Point(value, 1)); }
  function pop() external { numbers.pop(); shorts.pop(); members.pop(); points.pop(); }
  function at(uint8 i) external view returns (uint256, uint16, address, Point memory) { return (numbers[i], shorts[i], members[i], points[i]); }
  function setShort(uint8 i, uint16 value) external { shorts[i] = value; }
  function replace(uint256[] calldata values) external { numbers = values; }
  function archive(address who) external { records[who].history = numbers; }
  function all() external view returns (uint256[] memory) { return numbers; }
  function clear() external { delete numbers; delete members; delete points; }
  function cell(uint8 i, uint8 j, uint256 value) external returns (uint256) { matrix[i % 2][j] = value; return matrix[1][2]; }
  function digit(uint8 i, uint8 value) external returns (uint8) { digits[i] = value; return digits[3]; }
  function setTitle(string memory text) external { title = text; }
  function getTitle() external view returns (string memory) { return title; }
  function setBlob(bytes calldata data) external { blob = data; }
  function append(bytes1 b) external returns (uint256) { blob.push(b); return blob.length; }
  function peek(uint8 i) external view returns (bytes1) { return blob[i]; }
  function digest(bytes memory data, uint8 salt) external pure returns (bytes32) { return keccak256(abi.encodePacked(salt, data, salt)); }
  function join(string calldata a, bytes memory b) external pure returns (bytes memory) { return abi.encodePacked(a, "-", b); }
  function total(uint256[] memory values) external pure returns (uint256 sum) { for (uint256 i; i < values.length; i++) sum += values[i]; }
  function choose(bool first, uint256 n) external pure returns (string memory text, uint256[] memory cells) {
    text = first ? "one" : "quite a different and much longer text";
    cells = new uint256[](n % 3 + 1);
    cells[0] = bytes(text).length;
  }
  function signedMath(int256 a, int256 b, int8 c) external pure returns (int256, int256, int8) { return (a * b, a % b, c - 1); }
  function power(uint8 base, uint8 exponent) external pure returns (uint256) { return 10 ** uint256(exponent % 80) + uint256(base) ** 2; }
  function factorial(uint8 n) public pure returns (uint256) { return n == 0 ? 1 : n * factorial(n - 1); }
  function pointer(bool first, uint8 n) external pure returns (uint256) { return (first ? double : square)(n); }
  function double(uint8 n) internal pure returns (uint256) { return 2 * uint256(n); }
  function square(uint8 n) internal pure returns (uint256) { return uint256(n) * n; }
  function refuse(uint8 n) external pure { require(n < 3, "too large"); }
  function attempt(uint8 n) external returns (string memory) {
    try this.refuse(n) { small = n; return "fine"; } catch Error(string memory reason) { return reason; }
  }
}`;
