//! The head of an HTTP/1.1 request (RFC 9112, with the URIs of RFC 3986), over bytes. Nothing in it nests.

#[derive(Debug, PartialEq)]
pub struct Request<'a> {
    pub line: RequestLine<'a>,
    pub fields: Vec<Field<'a>>,
    /// All that follows the head, unread.
    pub rest: &'a [u8],
}

#[derive(Debug, PartialEq)]
pub struct RequestLine<'a> {
    pub method: &'a [u8],
    pub target: Target<'a>,
    pub version: (u8, u8),
}

#[derive(Debug, PartialEq)]
pub enum Target<'a> {
    Origin { path: &'a [u8], query: Option<&'a [u8]> },
    Absolute { scheme: &'a [u8], rest: &'a [u8] },
    Authority { host: &'a [u8], port: u16 },
    Asterisk,
}

#[derive(Debug, PartialEq)]
pub struct Field<'a> {
    pub name: &'a [u8],
    pub value: &'a [u8],
}

rcfg::rcfg! {
    #[rcfg(bytes)]
    pub grammar Http;

    pub Request: Request<'input> = LineEnd* RequestLine Field* LineEnd <[_]*>
        => |line, fields, rest| Request { line, fields, rest };

    // The standard lets a recipient take a lone LF for CRLF.
    #[label("a line end")]
    LineEnd: () = "\r\n" | "\n";

    RequestLine: RequestLine<'input> = MethodAndTarget " " Version LineEnd
        => |(method, target), version| RequestLine { method, target, version };

    MethodAndTarget: (&[u8], Target<'input>) = {
        Method  " " Target,
        Options " " (Target | Asterisk),
        Connect " " Authority,
    };

    #[label("a method")]
    Method = Token;
    Options = "OPTIONS";
    Connect = "CONNECT";
    Method # Options | Connect;

    Version: (u8, u8) = "HTTP/" Digit "." Digit;
    #[label("a digit")]
    Digit: u8 = ['0'..='9'] => |digit| digit - b'0';

    Target: Target<'input> = {
        Path ("?" Query)? => |path, query| Target::Origin { path, query },
        Scheme ":" Uri    => |scheme, rest| Target::Absolute { scheme, rest },
    };
    Asterisk: Target<'input> = "*" => Target::Asterisk;
    // A tunnel has no default host or port, so neither may be empty here.
    Authority: Target<'input> = Host ":" Port => |host, port| Target::Authority { host, port };

    #[label("a path")]   Path   = <("/" PathChar*)+>;
    #[label("a query")]  Query  = <(PathChar | ['/' | '?'])*>;
    #[label("a scheme")] Scheme = r"[A-Za-z][A-Za-z0-9+.-]*";
    #[label("a URI")]    Uri    = <Hierarchy ("?" Query)?>;
    #[label("a host")]   Host   = <HostChar+ | "[" (Ipv6 | IpvFuture) "]">;
    #[label("a port")]
    Port: u16 = <Digit+> =>? |digits| String::from_utf8_lossy(digits).parse().or(Err("a port is at most 65535"));

    Hierarchy = {
        "//" ((HostChar | ':')* "@")? Host? (":" Digit*)? Path?,
        "/"? (PathChar+ Path?)?,
    };

    // Eight groups, where `::` stands for one or more. `HostChar+` covers an IPv4 address outside brackets.
    Ipv6 = {
                                       (Group ":"){6} LastTwo,
                                  "::" (Group ":"){5} LastTwo,
        Group?                    "::" (Group ":"){4} LastTwo,
        (Group (":" Group)?)?     "::" (Group ":"){3} LastTwo,
        (Group (":" Group){0,2})? "::" (Group ":"){2} LastTwo,
        (Group (":" Group){0,3})? "::" Group ":"      LastTwo,
        (Group (":" Group){0,4})? "::"                LastTwo,
        (Group (":" Group){0,5})? "::"                Group,
        (Group (":" Group){0,6})? "::",
    };
    Group     = r"[0-9A-Fa-f]{1,4}";
    LastTwo   = Group ":" Group | Octet ("." Octet){3};
    Octet     = r"[0-9]|[1-9][0-9]|1[0-9]{2}|2[0-4][0-9]|25[0-5]";
    IpvFuture = r"[Vv][0-9A-Fa-f]+" "." (Plain | ':')+;

    Plain    = r"[A-Za-z0-9._~!$&'()*+,;=-]";
    HostChar = Plain | r"%[0-9A-Fa-f]{2}";
    PathChar = HostChar | [':' | '@'];

    Field: Field<'input> = FieldName ":" Blank* (FieldValue Blank*)? LineEnd
        => |name, value| Field { name, value: value.unwrap_or_default() };

    #[label("a field name")]  FieldName  = Token;
    #[label("a field value")] FieldValue = <Visible (Blank* Visible)*>;
    #[label("a blank")]       Blank: ()  = ' ' | '\t';

    Token = r"[A-Za-z0-9!#$%&'*+.^_`|~-]+";
    Visible = [0x21..=0x7E | 0x80..=0xFF];
}
